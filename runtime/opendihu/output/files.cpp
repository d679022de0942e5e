#include "runtime/opendihu/output/files.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cmath>

#include "ir/diagnostic.h"
#include "runtime/image/files.h"

namespace deckfn::opendihu {
namespace {

int open_with_folders(const std::string& path) {
  const auto open_file = [&] { return open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0666); };
  const int file = open_file();
  if (file >= 0 || errno != ENOENT) return file;
  for (auto slash = path.find('/', 1); slash != std::string::npos; slash = path.find('/', slash + 1)) {
    if (mkdir(path.substr(0, slash).c_str(), 0777) != 0 && errno != EEXIST) return -1;
  }
  return open_file();
}

}  // namespace

void write_output(const std::string& path, std::string_view bytes, std::size_t offset) {
  const ir::Descriptor file(open_with_folders(path));
  const auto end = static_cast<off_t>(offset);
  // Closing a copy brings out what a network file system reports only at a close.
  if (!file.is_open() || ftruncate(file.number(), end) != 0 || lseek(file.number(), end, SEEK_SET) < 0 ||
      !runtime::image::write_all(file, bytes) || close(fcntl(file.number(), F_DUPFD_CLOEXEC, 0)) != 0)
    runtime::image::cannot("write", path);
}

std::string json_text(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : text) {
    const auto code = static_cast<unsigned char>(c);
    quoted += code < ' ' || c == '"' || c == '\\' ? fmt::format("\\u{:04x}", code) : std::string(1, c);
  }
  return quoted + '"';
}

std::string json_real(double value) {
  if (std::isnan(value)) return "NaN";
  if (std::isinf(value)) return value > 0 ? "Infinity" : "-Infinity";
  const std::string digits = fmt::format("{}", value);
  return digits.find_first_of(".e") == std::string::npos ? digits + ".0" : digits;
}

}  // namespace deckfn::opendihu
