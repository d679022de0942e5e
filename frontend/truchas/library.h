#pragma once

#include <span>
#include <string>

#include "frontend/shared/deck.h"
#include "frontend/truchas/namelist.h"

namespace deckfn::frontend::truchas {

/// The type `library` of all four function groups: a call that takes the v1 … vn among `offered_inputs`.
/// Nothing is loaded here.
[[nodiscard]] Lowered lower_library(const Namelist& namelist, std::span<const std::string> offered_inputs);

}  // namespace deckfn::frontend::truchas
