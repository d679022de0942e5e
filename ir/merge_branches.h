#pragma once

#include "ir/function.h"

namespace deckfn::ir {

/// Turns a long chain of branches on uniform tests into one formula that is given the taken branch's numbers:
///
///     t < 1 ? exp(x - 3) : t < 2 ? exp(x - 5) : ...   ─►   exp(x - [3, 5, ...][t < 1 ? 0 : t < 2 ? 1 : ...])
///
/// Where the branches differ in an operation, one select is left for each that occurs. The bits stay.
void merge_branches(Function& function, const std::vector<bool>& varying_inputs);

}  // namespace deckfn::ir
