#pragma once

#include <span>
#include <string>

#include "frontend/fourc/piece.h"
#include "ir/diagnostic.h"
#include "ir/value.h"

namespace deckfn::frontend::fourc {

struct Variable {
  ir::Value value;
  /// Whether any piece covers the time.
  ir::Value covered;
};

/// The variable that `pieces` make up, at `t`. Faults in its expressions go to `diagnostics`.
[[nodiscard]] Variable lower_variable(ir::Graph& graph, std::span<const Piece> pieces, ir::Value t,
                                      ir::Diagnostics& diagnostics);

/// The error for a time that the variable does not cover.
[[nodiscard]] std::string out_of_range_message(std::span<const Piece> pieces);

}  // namespace deckfn::frontend::fourc
