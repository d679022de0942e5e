#include "codegen/compile.h"

#include "codegen/backend.h"
#include "codegen/emit/entry.h"

namespace deckfn::codegen {

std::string compile(std::span<const KernelSpec> kernels, Isa isa, Product product) {
  return run_backend(isa, product, [&](llvm::Module& module) {
    for (const KernelSpec& kernel : kernels) add_entry(module, kernel, isa);
  });
}

}  // namespace deckfn::codegen
