#pragma once

#include "frontend/coreform/julia/machine.h"

namespace deckfn::frontend::julia {

/// Whether logic alone shows that `condition` holds on the current path, as it does for a variable that
/// is assigned under `if a < b` and under `elseif a >= b`. NaNs are left out of account, and a condition
/// of many comparisons is not tried.
[[nodiscard]] bool holds_on_this_path(Machine& machine, ir::Value condition);

}  // namespace deckfn::frontend::julia
