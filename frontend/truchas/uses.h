#pragma once

#include <vector>

#include "frontend/shared/survey.h"
#include "frontend/truchas/use_rules.h"

namespace deckfn::frontend::truchas {

/// A variable that names a function.
struct UseSite {
  /// Its span is the name with its quotes. It has no arguments if they are not known, as without PHYSICS.
  Use use;
  /// Null if the table lacks the variable, or the solver does not read it here.
  const UseRule* rule = nullptr;
  /// False if the group's `type` is not one that reads the variable.
  bool is_read = true;
};

struct UseSites {
  /// In the deck's order.
  std::vector<UseSite> sites;
  /// From the first of OUTPUTS' `output_t` to the last.
  std::optional<Survey::Run> run;
};

/// Reads every group of the deck, whatever its kind, and takes no offence at any.
[[nodiscard]] UseSites find_uses(const ir::SourcePtr& deck);

}  // namespace deckfn::frontend::truchas
