#include "runtime/core/module.h"

#include <dlfcn.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>

#include "ir/diagnostic.h"

namespace deckfn::runtime {
namespace {

std::string folder_beside_library() {
  Dl_info library{};
  if (dladdr(reinterpret_cast<void*>(&folder_beside_library), &library) == 0) return {};
  std::error_code unresolved;
  return std::filesystem::canonical(library.dli_fname, unresolved).parent_path() / "deckfn";
}

/// Taken at load time: the library's path may be relative, and the host may change directory.
const std::string installed_modules = folder_beside_library();

}  // namespace

void* module_symbol(std::string_view module, const char* symbol, std::string_view needed_for) {
  const char* chosen = secure_getenv("DECKFN_MODULE_PATH");
  const std::string path =
      fmt::format("{}/{}.so", chosen && *chosen != '\0' ? chosen : installed_modules, module);
  if (!chosen && !path.starts_with('/'))
    ir::fail(ir::Fault::unsupported, "{} needs deckfn's {} module; set DECKFN_MODULE_PATH to its folder",
             needed_for, module);
  if (access(path.c_str(), F_OK) != 0) {
    ir::fail(ir::Fault::unsupported, "{} needs deckfn's {} module, and this build has none at '{}'",
             needed_for, module, path);
  }
  void* handle = dlopen(path.c_str(), RTLD_NOW | RTLD_NODELETE);
  void* address = handle ? dlsym(handle, symbol) : nullptr;
  if (!address)
    ir::fail(ir::Fault::unsupported, "{} needs deckfn's {} module, which does not load: {}", needed_for,
             module, dlerror());
  return address;
}

}  // namespace deckfn::runtime
