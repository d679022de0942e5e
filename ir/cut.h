#pragma once

#include <functional>

#include "ir/function.h"

namespace deckfn::ir {

/// A way to evaluate a function at the same points again and again.
struct Cut {
  /// The values that each evaluation reads from memory, in order. They depend only on the varying inputs, and
  /// may be such inputs themselves.
  std::vector<NodeId> kept;
  /// The cost of what is left to compute for each point.
  double work = 0;
};

/// What computing a node costs, in any unit of which keeping a value costs from one to about a thousand.
using NodeCost = std::function<unsigned(const Node&)>;

/// The cuts worth choosing from. The first keeps only the inputs. Each of the others has the least work plus
/// price of its kept values, for some price, and leaves out the checks that depend only on the varying
/// inputs.
[[nodiscard]] std::vector<Cut> cheap_cuts(const Function& function, const std::vector<bool>& varying_inputs,
                                          const NodeCost& cost);

}  // namespace deckfn::ir
