#include "runtime/image/loaded.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>

#include "ir/support/diagnostic.h"
#include "ir/support/escaping.h"
#include "ir/support/files.h"
#include "runtime/core/errors.h"
#include "runtime/core/library.h"
#include "runtime/image/digest.h"
#include "runtime/image/envelope.h"

namespace deckfn::runtime::image {
namespace {

/// A path to the memory file that no other library's bytes can have.
///
/// dlopen remembers libraries by the text of their path, and descriptors are reused. So a second image at
/// /proc/PID/fd/5 would silently get the code of the first. To the kernel, "/" and "./" after a folder both
/// lead nowhere, so a run of them can spell out 64 bits of the checksum:
///
///     /proc/PID/fd/ ./ / / ./ ... 5      (without the blanks)
///
/// Equal paths then mean equal bytes, and sharing the loaded library is right.
std::string unique_path_to(int file, std::string_view checksum) {
  // A debugger would take /proc/self for its own.
  std::array<char, 32> process{};
  if (readlink("/proc/self", process.data(), process.size() - 1) <= 0) return {};
  std::string path = fmt::format("/proc/{}/fd/", process.data());
  for (std::size_t bit = 0; bit < 64; ++bit) path += ((checksum[bit / 8] >> (bit % 8)) & 1) != 0 ? "./" : "/";
  return path + std::to_string(file);
}

/// A library in a memory file. That stays open, because a debugger reads the library by its path, and would
/// wait for ever if the host had a pipe under that number by then.
class MemoryLibrary {
 public:
  explicit MemoryLibrary(std::string_view bytes) {
    ++count;
    const ir::Descriptor file(memfd_create("deckfn", MFD_CLOEXEC));
    if (!file.is_open() || !ir::write_all(file, bytes) || fstat(file.number(), &status_) != 0) return;
    // A host that has closed its standard streams may still write to them.
    kept_ = fcntl(file.number(), F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
  }
  MemoryLibrary(const MemoryLibrary&) = delete;
  MemoryLibrary& operator=(const MemoryLibrary&) = delete;
  ~MemoryLibrary() {
    const OwnState state;
    library_.reset();
    // The host may have closed all that it did not know, and reused the number.
    struct stat now{};
    if (fstat(kept_, &now) == 0 && now.st_dev == status_.st_dev && now.st_ino == status_.st_ino) close(kept_);
    --count;
  }

  static std::shared_ptr<void> open(std::string_view bytes) {
    const auto made = std::make_shared<MemoryLibrary>(bytes);
    const std::string path = made->kept_ < 0 ? "" : unique_path_to(made->kept_, checksum_of(bytes));
    if (!path.empty()) made->library_ = open_library(path);
    return made->library_ ? std::shared_ptr<void>(made, made->library_.get()) : nullptr;
  }

  static inline std::atomic<std::size_t> count = 0;

 private:
  int kept_ = -1;
  struct stat status_{};
  std::shared_ptr<void> library_;
};

/// With `keeps`, the copy stays in its folder for good.
std::shared_ptr<void> open_copy(std::string_view library, bool keeps) {
  ir::TemporaryFolder folder;
  const std::string path = folder.path(ir::hexadecimal(checksum_of(library)));
  ir::create_file(path, library);
  if (keeps) folder.keep();
  return open_library(path);
}

/// A copy also serves a system that has no /proc, or forbids code in a memory file.
std::shared_ptr<void> open_bytes(std::string_view library) {
  constexpr std::size_t most_kept_descriptors = 64;
  // perf reads the names after the run.
  if (serves_perf() || MemoryLibrary::count >= most_kept_descriptors) {
    std::shared_ptr<void> copy;
    if (ir::Diagnostics().attempt([&] { copy = open_copy(library, serves_perf()); }) && copy) return copy;
  }
  const std::shared_ptr<void> in_memory = MemoryLibrary::open(library);
  return in_memory ? in_memory : open_copy(library, false);
}

}  // namespace

Slots load_slots(std::string_view library) {
  const std::shared_ptr<void> owner = open_bytes(library);
  if (!owner) ir::fail(ir::Fault::unsupported, "the file does not load: {}", dlerror());
  const void* table = dlsym(owner.get(), table_symbol);
  if (!table) ir::fail(ir::Fault::deck, "the file has no symbol '{}'", table_symbol);
  return {owner, static_cast<void* const*>(table)};
}

}  // namespace deckfn::runtime::image
