#pragma once

#include "ir/function.h"
#include "ir/interpreter.h"

namespace deckfn::ir {

/// The `fast` option, and the only pass that changes bits. It gathers the uniform factors of a product and
/// terms of a sum so that they are hoisted, turns division by them into multiplication, and fuses
/// multiplications with additions where the arithmetic has FMA. The maths functions stay as they are.
[[nodiscard]] Function relax(const Function& function, const std::vector<bool>& varying_inputs,
                             Arithmetic arithmetic);

}  // namespace deckfn::ir
