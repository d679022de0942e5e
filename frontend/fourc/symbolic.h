#pragma once

#include <span>

#include "frontend/fourc/item.h"
#include "frontend/shared/deck.h"

/// Functions that are written as expressions. They go on after a fault, and leave it in `diagnostics`.
namespace deckfn::frontend::fourc {

/// A function of space and time, or of time: components, then variables.
[[nodiscard]] Lowered lower_symbolic(std::string_view kind, std::span<const Item> items,
                                     ir::Diagnostics& diagnostics);

[[nodiscard]] Lowered lower_varfunction(const Item& item, ir::Diagnostics& diagnostics);

}  // namespace deckfn::frontend::fourc
