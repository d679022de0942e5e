#include "runtime/fields/opendihu/output/files.h"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cmath>

#include "ir/support/diagnostic.h"
#include "ir/support/files.h"

namespace deckfn::opendihu {
void write_output(const std::string& path, std::string_view bytes, std::size_t offset) {
  const auto open_file = [&] { return open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0666); };
  const int found = open_file();
  const ir::Descriptor file(found < 0 && errno == ENOENT && ir::make_folders_of(path) ? open_file() : found);
  const auto end = static_cast<off_t>(offset);
  // Closing a copy brings out what a network file system reports only at a close.
  if (!file.is_open() || ftruncate(file.number(), end) != 0 || lseek(file.number(), end, SEEK_SET) < 0 ||
      !ir::write_all(file, bytes) || close(fcntl(file.number(), F_DUPFD_CLOEXEC, 0)) != 0)
    ir::cannot("write", path);
}

std::string json_real(double value) {
  if (std::isnan(value)) return "NaN";
  if (std::isinf(value)) return value > 0 ? "Infinity" : "-Infinity";
  const std::string digits = fmt::format("{}", value);
  return digits.find_first_of(".e") == std::string::npos ? digits + ".0" : digits;
}

}  // namespace deckfn::opendihu
