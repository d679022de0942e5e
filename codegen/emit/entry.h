#pragma once

#include <llvm/IR/Module.h>

#include "codegen/plan.h"

namespace deckfn::codegen {

/// Adds the BatchEntry or PointEntry of `spec` to the module, with hidden visibility.
void add_entry(llvm::Module& module, const KernelSpec& spec, Isa isa);

}  // namespace deckfn::codegen
