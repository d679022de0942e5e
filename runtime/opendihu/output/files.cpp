#include "runtime/opendihu/output/files.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cmath>
#include <system_error>

#include "ir/diagnostic.h"
#include "ir/spelling.h"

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

void fail_to(std::string_view verb, const std::string& path) {
  const std::string why = std::generic_category().message(errno);
  ir::fail(ir::Fault::file, "cannot {} '{}': {}", verb, ir::printable(path), why);
}

void write_output(const std::string& path, std::string_view bytes, std::size_t offset) {
  const int file = open_with_folders(path);
  if (file < 0) fail_to("write", path);
  auto end = static_cast<off_t>(offset);
  bool sound = ftruncate(file, end) == 0;
  while (sound && !bytes.empty()) {
    const ssize_t written = pwrite(file, bytes.data(), bytes.size(), end);
    sound = written > 0 || (written < 0 && errno == EINTR);
    if (written <= 0) continue;
    bytes.remove_prefix(static_cast<std::size_t>(written));
    end += written;
  }
  if (close(file) != 0 || !sound) fail_to("write", path);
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
