#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "ir/graph.h"

namespace deckfn::frontend {

/// The finite numbers from `low` to `high`. By default any double at all, NaN included.
struct Bounds {
  double low = -HUGE_VAL;
  double high = HUGE_VAL;

  [[nodiscard]] bool is_finite() const { return std::isfinite(low) && std::isfinite(high); }
  [[nodiscard]] bool excludes_zero() const { return low > 0 || high < 0; }
};

/// Bounds on each node, for all inputs within `inputs`, by interval arithmetic. They may be far too wide.
/// One pass so clears a whole mesh, or a whole run, that would take millions of evaluations.
[[nodiscard]] std::vector<Bounds> bound_nodes(const ir::Graph& graph, std::span<const Bounds> inputs);

}  // namespace deckfn::frontend
