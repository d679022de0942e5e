#include "ir/support/files.h"

#include <dirent.h>
#include <dlfcn.h>
#include <fcntl.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <ctime>
#include <memory>
#include <system_error>

#include "ir/support/diagnostic.h"
#include "ir/support/limits.h"
#include "ir/support/spelling.h"

namespace deckfn::ir {
namespace {

/// A closed pipe and the limit on a file's size each raise a signal that ends the host. While this lives they
/// only fail the write.
class HeldSignals {
 public:
  HeldSignals() {
    sigset_t pending;
    sigpending(&pending);
    sigemptyset(&own_);
    for (const int signal : {SIGPIPE, SIGXFSZ}) {
      // One that is already pending is the host's, and is blocked.
      if (sigismember(&pending, signal) == 0) sigaddset(&own_, signal);
    }
    pthread_sigmask(SIG_BLOCK, &own_, &hosts_mask_);
  }
  HeldSignals(const HeldSignals&) = delete;
  HeldSignals& operator=(const HeldSignals&) = delete;
  ~HeldSignals() {
    const int reason = errno;
    const timespec at_once{};
    while (sigtimedwait(&own_, nullptr, &at_once) > 0) {
    }
    pthread_sigmask(SIG_SETMASK, &hosts_mask_, nullptr);
    errno = reason;
  }

 private:
  sigset_t own_{};
  sigset_t hosts_mask_{};
};

std::string owned_path(char* allocated, const std::string& otherwise) {
  const std::unique_ptr<char, decltype(&std::free)> owner(allocated, &std::free);
  return allocated ? std::string(allocated) : otherwise;
}

/// Writers on many machines may share the folder, so a process number is not enough.
std::string unused_name_beside(const std::string& path) {
  auto noise = static_cast<std::uint64_t>(getpid());
  if (getrandom(&noise, sizeof noise, GRND_NONBLOCK) < 0) noise = (noise << 32) ^ std::time(nullptr);
  return fmt::format("{}.deckfn-{:016x}.tmp", path.substr(0, path.rfind('/') + 1), noise);
}

void write_and_rename(const std::string& path, std::string_view bytes, FileUse use) {
  const std::string draft = unused_name_beside(path);
  const Descriptor file(
      open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, use == FileUse::library ? 0777 : 0666));
  if (!file.is_open()) cannot("write", path);
  // A cache entry that a power cut tears is only a miss, so it need not wait for the disk.
  if (write_all(file, bytes) &&
      (use == FileUse::cache_entry || fsync(file.number()) == 0 || errno == EINVAL) &&
      rename(draft.c_str(), path.c_str()) == 0)
    return;
  const int reason = errno;
  unlink(draft.c_str());
  errno = reason;
  cannot("write", path);
}

}  // namespace

void cannot(std::string_view verb, const std::string& path) {
  const std::string reason = std::generic_category().message(errno);
  fail(Fault::file, "cannot {} '{}': {}", verb, printable(path), reason);
}

bool read_up_to(const Descriptor& file, std::string& bytes, std::size_t size) {
  constexpr std::size_t step = 1 << 16;
  for (std::size_t have = bytes.size(); have < size; have = bytes.size()) {
    // Room that the caller has reserved is used up first.
    bytes.resize(std::min({size, have + step, have < bytes.capacity() ? bytes.capacity() : size}));
    const ssize_t count = read(file.number(), bytes.data() + have, bytes.size() - have);
    bytes.resize(have + static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
    if (count == 0 || (count < 0 && errno != EINTR)) return count == 0;
  }
  return true;
}

bool are_one_plain_file(const std::string& a, const std::string& b) {
  struct stat first{};
  struct stat second{};
  if (stat(a.c_str(), &first) != 0 || stat(b.c_str(), &second) != 0) return a == b;
  return S_ISREG(first.st_mode) && first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

std::string read_file(const std::string& path) {
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  std::string bytes;
  if (!file.is_open() || !read_up_to(file, bytes, bytes.max_size())) cannot("read", path);
  return bytes;
}

std::optional<std::string> read_if_starts_with(const std::string& path, std::string_view start) {
  struct stat status{};
  errno = 0;
  if (stat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) return std::nullopt;
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
  // The size is taken again, since a writer may have renamed another file to this path meanwhile.
  if (!file.is_open() || fstat(file.number(), &status) != 0) return std::nullopt;
  std::string bytes;
  if (!read_up_to(file, bytes, start.size())) cannot("read", path);
  if (bytes != start) return std::nullopt;
  const auto size = static_cast<std::size_t>(status.st_size);
  if (size > limits::image_bytes)
    fail(Fault::deck, "'{}' is past the limit of {} bytes", printable(path), limits::image_bytes);
  bytes.reserve(size);
  if (!read_up_to(file, bytes, size)) cannot("read", path);
  return bytes;
}

bool write_all(const Descriptor& file, std::string_view bytes) {
  const HeldSignals held;
  while (!bytes.empty()) {
    const ssize_t count = write(file.number(), bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) return false;
    if (count > 0) bytes.remove_prefix(static_cast<std::size_t>(count));
  }
  return true;
}

void create_file(const std::string& path, std::string_view bytes) {
  const Descriptor file(open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600));
  if (!file.is_open() || !write_all(file, bytes)) cannot("write", path);
}

void replace_file(const std::string& path, std::string_view bytes, FileUse use) {
  struct stat status{};
  if (use == FileUse::cache_entry || stat(path.c_str(), &status) != 0) {
    write_and_rename(path, bytes, use);
  } else if (S_ISREG(status.st_mode)) {
    // A link stays, and what it points to is replaced.
    write_and_rename(real_path(path), bytes, use);
  } else {
    // A rename would put a plain file in the place of a pipe, or of /dev/null.
    const Descriptor file(open(path.c_str(), O_WRONLY | O_CLOEXEC));
    if (!file.is_open() || !write_all(file, bytes)) cannot("write", path);
  }
}

bool make_folders_of(const std::string& path) {
  for (auto slash = path.find('/', 1); slash != std::string::npos; slash = path.find('/', slash + 1)) {
    if (mkdir(path.substr(0, slash).c_str(), 0777) != 0 && errno != EEXIST) return false;
  }
  return true;
}

TemporaryFolder::TemporaryFolder() {
  std::string parent = setting("TMPDIR");
  if (parent.empty()) parent = "/tmp";
  path_ = (parent.starts_with('/') ? "" : "./") + parent + "/deckfn-XXXXXX";
  if (!mkdtemp(path_.data())) cannot("make a temporary folder in", parent);
}

TemporaryFolder::~TemporaryFolder() {
  if (is_kept_) return;
  if (DIR* folder = opendir(path_.c_str())) {
    while (const dirent* file = readdir(folder)) unlinkat(dirfd(folder), file->d_name, 0);
    closedir(folder);
  }
  rmdir(path_.c_str());
}

std::string resolve_path(const std::string& from, std::string_view path) {
  return (path.starts_with('/') ? "" : from.substr(0, from.rfind('/') + 1)) + std::string(path);
}

std::string real_path(const std::string& path) { return owned_path(realpath(path.c_str(), nullptr), path); }

std::string absolute_path(const std::string& path) {
  return path.starts_with('/') ? path : owned_path(getcwd(nullptr, 0), ".") + "/" + path;
}

std::string own_library_path() {
  Dl_info library{};
  return dladdr(reinterpret_cast<void*>(&own_library_path), &library) != 0 ? library.dli_fname : "";
}

std::string setting(const char* name) {
  const char* value = secure_getenv(name);
  return value ? value : "";
}

}  // namespace deckfn::ir
