#pragma once

#include "frontend/shared/deck.h"
#include "frontend/shared/tree.h"

namespace deckfn::frontend::coreform {

/// What the entries of one deck share.
struct Context {
  /// The deck's absolute path.
  std::string location;
  /// False in YAML, where text needs no quotes.
  bool quotes_text = true;

  /// Requires a string. `what` names it in the error.
  [[nodiscard]] const std::string& text_of(const Tree& value, std::string_view what) const;
};

/// Requires an object with no unknown key at any depth.
void check_keys(const Tree& entry);

/// Checks one item of `functions`, and makes it a function of `x y z t`.
[[nodiscard]] Lowered lower_entry(const Tree& entry, const Context& context);

}  // namespace deckfn::frontend::coreform
