#pragma once

#include <optional>
#include <span>

#include "frontend/fourc/named/materials.h"
#include "frontend/shared/deck.h"

namespace deckfn::frontend::fourc::named {

/// The built-in function that a section's items name, or nothing if they name none.
[[nodiscard]] std::optional<Lowered> lower_named(std::span<const Tree> items, const Materials& materials,
                                                 ir::Diagnostics& diagnostics);

}  // namespace deckfn::frontend::fourc::named
