#pragma once

#include <span>

#include "frontend/shared/deck.h"
#include "frontend/shared/tree.h"

namespace deckfn::frontend::fourc {

/// A line of a function, as a map.
struct Item {
  Tree map;
  /// One of the kinds in keywords.h.
  std::string_view kind;
  /// The kind as the deck spells it.
  std::string keyword;

  [[nodiscard]] const Tree& value() const { return map.at(keyword); }
};

/// A function of space and time, or of time: components, then variables.
[[nodiscard]] Lowered lower_symbolic(std::span<const Item> items, ir::Diagnostics& diagnostics);

[[nodiscard]] Lowered lower_varfunction(const Item& item);

}  // namespace deckfn::frontend::fourc
