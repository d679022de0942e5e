// libFuzzer's entry points. DECKFN_FUZZ_TARGET names the target.

#include <fcntl.h>
#include <fmt/core.h>

#include <cerrno>
#include <cstdint>
#include <cstdlib>

#include "ir/support/raw_file.h"
#include "tests/fuzz/targets/targets.h"

namespace {

const deckfn::fuzz::Target& chosen_target() {
  const char* name = std::getenv("DECKFN_FUZZ_TARGET");
  for (const deckfn::fuzz::Target& target : deckfn::fuzz::targets()) {
    if (name && target.name == name) return target;
  }
  fmt::print(stderr, "set DECKFN_FUZZ_TARGET to the name of a folder in tests/fuzz/inputs\n");
  std::_Exit(2);
}

bool is_in_working_folder(std::string_view path) {
  return path.find("..") == std::string_view::npos &&
         (!path.starts_with('/') || path.starts_with(deckfn::ir::absolute_path("")));
}

}  // namespace

/// Stands in for the readers' `open`, so that no made-up path leads out of the scratch folder.
extern "C" int __wrap_open(const char* path, int flags, ...) {
  if (is_in_working_folder(path) && (flags & O_CREAT) == 0) return openat(AT_FDCWD, path, flags);
  errno = ENOENT;
  return -1;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const deckfn::fuzz::Target& target = chosen_target();
  deckfn::fuzz::run(target, {reinterpret_cast<const char*>(data), size});
  return 0;
}
