#pragma once

#include <vector>

#include "ir/graph.h"

namespace deckfn::ir {

/// What a node's value may be, as far as the graph alone tells. Derivatives guard against 0 × ∞ only where
/// these say that it can arise, so an ordinary one pays nothing.
struct Traits {
  bool negative = true;
  bool zero = true;
  bool positive = true;
  /// It depends on the input in question.
  bool moves = false;
  /// It may be infinite at single points, as 1/x and log(x) are.
  bool has_pole = false;
  /// It moves, and may overflow at an ordinary argument, as exp(x) does.
  bool steep = false;
  /// It may be tiny because a steep value is huge, as 1/sinh(x) is.
  bool decays = false;
  /// A later operation may bring it back from a huge or infinite value.
  bool comes_back = false;
};

/// The traits of the nodes that `needed` marks, with regard to the input of that number.
[[nodiscard]] std::vector<Traits> traits_of(const Graph& graph, const std::vector<bool>& needed,
                                            std::size_t input);

}  // namespace deckfn::ir
