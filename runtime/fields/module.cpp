#include "runtime/fields/module.h"

#include <dlfcn.h>
#include <unistd.h>

#include "ir/support/diagnostic.h"
#include "ir/support/files.h"
#include "runtime/core/library.h"

namespace deckfn::runtime {
namespace {

/// Taken at load time: the library's path may be relative, and the host may change directory.
const std::string installed_modules = ir::resolve_path(ir::real_path(ir::own_library_path()), "deckfn");

}  // namespace

void* module_symbol(std::string_view module, const char* symbol, std::string_view needed_for) {
  const std::string chosen = ir::setting("DECKFN_MODULE_PATH");
  const std::string path = fmt::format("{}/{}.so", chosen.empty() ? installed_modules : chosen, module);
  if (chosen.empty() && !path.starts_with('/'))
    ir::fail(ir::Fault::unsupported, "{} needs deckfn's {} module; set DECKFN_MODULE_PATH to its folder",
             needed_for, module);
  if (access(path.c_str(), F_OK) != 0) {
    ir::fail(ir::Fault::unsupported, "{} needs deckfn's {} module, and this build has none at '{}'",
             needed_for, module, path);
  }
  const std::shared_ptr<void> library = open_library(path, RTLD_NODELETE);
  void* address = library ? dlsym(library.get(), symbol) : nullptr;
  if (!address)
    ir::fail(ir::Fault::unsupported, "{} needs deckfn's {} module, which does not load: {}", needed_for,
             module, dlerror());
  return address;
}

}  // namespace deckfn::runtime
