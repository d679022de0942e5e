#pragma once

#include <llvm/IR/Module.h>

#include <functional>
#include <string>

#include "codegen/llvm/compile.h"

namespace deckfn::codegen {

/// Registers the architectures with LLVM, once.
void initialise_llvm();

/// Hands `fill` an empty module for `target`, and runs LLVM's back end on what it adds. No IR pass runs: the
/// graph is already optimised, and the vectors are explicit.
[[nodiscard]] std::string run_backend(const Target& target, Product product,
                                      const std::function<void(llvm::Module&)>& fill);

}  // namespace deckfn::codegen
