#pragma once

#include <string>
#include <string_view>

#include "frontend/shared/tree.h"
#include "ir/support/diagnostic.h"

namespace deckfn::frontend::fourc {

/// A line of a function, as a map.
struct Item {
  /// Of a line that could not be read, at most its NAME.
  Tree map;
  /// One of the kinds in keywords.h; empty if the line could not be read.
  std::string_view kind;
  /// The kind as the deck spells it.
  std::string keyword;

  [[nodiscard]] bool is_sound() const { return !kind.empty(); }
  [[nodiscard]] const Tree& value() const { return map.at(keyword); }
};

/// Reads a YAML item or a legacy line. A fault goes to `diagnostics`, so that the other lines are checked
/// too.
[[nodiscard]] Item read_item(Tree written, ir::Diagnostics& diagnostics);

}  // namespace deckfn::frontend::fourc
