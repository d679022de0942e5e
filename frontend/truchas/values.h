#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "frontend/truchas/namelist.h"
#include "ir/function.h"

/// Pieces of graph that several function types are made of.
namespace deckfn::frontend::truchas {

using Point = std::array<ir::Value, 3>;

/// Adds the inputs v1 … vn.
std::vector<ir::Value> add_variables(ir::Function& function, std::size_t count);

/// NaN stays NaN.
[[nodiscard]] ir::Value clamp(ir::Value x, double lowest, double highest);

/// A look-up, or a constant where all the entries are equal.
[[nodiscard]] ir::Value entry_of(ir::Graph& graph, ir::Table column, ir::Value index);

/// Leaves out the terms whose weight is 0.
[[nodiscard]] ir::Value dot(const Point& point, const Triple& weights);

/// Without overflow or underflow on the way.
[[nodiscard]] double length_of(const Triple& vector);

}  // namespace deckfn::frontend::truchas
