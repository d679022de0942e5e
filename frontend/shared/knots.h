#pragma once

#include <vector>

#include "frontend/shared/deck.h"

namespace deckfn::frontend {

/// As deckfn_function_knots. They are read from the graph, so this serves every dialect.
[[nodiscard]] std::vector<double> knots_between(const Lowered& lowered, double from, double to);

}  // namespace deckfn::frontend
