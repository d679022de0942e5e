#include "runtime/core/library.h"

#include <dlfcn.h>

#include "ir/support/files.h"
#include "runtime/core/errors.h"

namespace deckfn::runtime {

std::shared_ptr<void> open_library(const std::string& path, int flags) {
  const DefaultModes modes;
  void* handle = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL | flags);
  if (!handle) return nullptr;
  return {handle, [](void* opened) {
            const OwnState state;
            dlclose(opened);
          }};
}

bool serves_perf() {
  const std::string wish = ir::setting("DECKFN_PERF");
  return !wish.empty() && wish != "0";
}

}  // namespace deckfn::runtime
