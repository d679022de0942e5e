#include "runtime/image/loaded.h"

#include <dlfcn.h>
#include <sys/mman.h>
#include <unistd.h>

#include <array>

#include "ir/support/diagnostic.h"
#include "ir/support/escaping.h"
#include "ir/support/files.h"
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
std::string unique_path_to(const ir::Descriptor& file, std::string_view checksum) {
  // A debugger would take /proc/self for its own.
  std::array<char, 32> process{};
  if (readlink("/proc/self", process.data(), process.size() - 1) <= 0) return {};
  std::string path = fmt::format("/proc/{}/fd/", process.data());
  for (std::size_t bit = 0; bit < 64; ++bit) path += ((checksum[bit / 8] >> (bit % 8)) & 1) != 0 ? "./" : "/";
  return path + std::to_string(file.number());
}

void* open_from_memory(std::string_view library) {
  const ir::Descriptor file(memfd_create("deckfn", MFD_CLOEXEC));
  if (!file.is_open() || !ir::write_all(file, library)) return nullptr;
  const std::string path = unique_path_to(file, checksum_of(library));
  return path.empty() ? nullptr : dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
}

/// For a system that has no /proc, or forbids code in a memory file.
void* open_from_copy(std::string_view library) {
  const ir::TemporaryFolder folder;
  const std::string path = folder.path(ir::hexadecimal(checksum_of(library)));
  ir::create_file(path, library);
  return dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
}

}  // namespace

Slots load_slots(std::string_view library) {
  void* handle = open_from_memory(library);
  if (!handle) handle = open_from_copy(library);
  if (!handle) ir::fail(ir::Fault::unsupported, "the file does not load: {}", dlerror());
  const std::shared_ptr<void> owner(handle, dlclose);
  const void* table = dlsym(handle, table_symbol);
  if (!table) ir::fail(ir::Fault::deck, "the file has no symbol '{}'", table_symbol);
  return {owner, static_cast<void* const*>(table)};
}

}  // namespace deckfn::runtime::image
