#pragma once

#include "ir/function.h"

namespace deckfn::ir {

/// Renumbers the nodes so that fewer values are held at one time, if many are. Components that share their
/// terms are then summed side by side, and each term is let go at once.
void order_for_few_live_values(Function& function);

}  // namespace deckfn::ir
