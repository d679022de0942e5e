#pragma once

#include "ir/function.h"
#include "ir/interpreter.h"

namespace deckfn::ir {

/// Folds the maths functions of constants, and drops what nothing needs. The builder cannot fold them,
/// since their last bit depends on the target's arithmetic. Results keep their bits, but a
/// derivative at a kink may change sides, so derivatives are taken first.
[[nodiscard]] Function optimize(const Function& function, Arithmetic arithmetic);

/// Which nodes depend on an input that `varying_inputs` marks. The others are uniform: a kernel computes
/// them once a call. LLVM cannot be relied on to hoist a table search, so the split is made here.
[[nodiscard]] std::vector<bool> varying_nodes(const Graph& graph, const std::vector<bool>& varying_inputs);

}  // namespace deckfn::ir
