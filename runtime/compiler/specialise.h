#pragma once

#include "codegen/spec.h"
#include "codegen/targets.h"
#include "runtime/core/request.h"

namespace deckfn::runtime {

[[nodiscard]] Signature signature_of(const ir::Function& function);

/// The function's own inputs, with only time uniform: the usual call of a solver.
[[nodiscard]] std::vector<InputEntry> usual_inputs(const ir::Function& function);

/// The function that a request asks for: its inputs are the input list, and its outputs the arrays to write.
[[nodiscard]] ir::Function specialise(const ir::Function& function, const Request& request);

/// A specialised function, optimised for `target`.
[[nodiscard]] codegen::KernelSpec kernel_spec(const ir::Function& specialised, const Request& request,
                                              const codegen::Target& target, bool fast);

}  // namespace deckfn::runtime
