#pragma once

#include "frontend/shared/deck.h"
#include "frontend/truchas/outline.h"

namespace deckfn::frontend::truchas {

/// Finds the uses of a deck's functions, and holds each function against what the solver does with it there.
[[nodiscard]] Survey survey(const Deck& deck, const Outline& outline, const SurveyRequest& request);

}  // namespace deckfn::frontend::truchas
