#pragma once

#include <span>

#include "frontend/fourc/piece.h"
#include "ir/function.h"

namespace deckfn::frontend::fourc {

/// The value at `t` of the variable that `pieces` make up. Its range check goes into `function`, whether
/// or not the value is used, since 4C evaluates every variable on every call.
[[nodiscard]] ir::Value lower_variable(ir::Function& function, std::span<const Piece> pieces, ir::Value t);

}  // namespace deckfn::frontend::fourc
