#pragma once

#include <span>
#include <string>

#include "frontend/shared/deck.h"
#include "frontend/truchas/outline.h"

namespace deckfn::frontend::truchas {

/// Reads one of the four function groups, and lowers it as its `type` says. Warnings go to `diagnostics`.
[[nodiscard]] Lowered lower_function(const Group& group, const Outline& outline,
                                     std::span<const std::string> offered_inputs,
                                     ir::Diagnostics& diagnostics);

}  // namespace deckfn::frontend::truchas
