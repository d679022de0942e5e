#pragma once

#include "frontend/shared/deck.h"
#include "frontend/shared/raw_file.h"

/// The function, toolpath and toolhead namelists of Truchas decks.
namespace deckfn::frontend::truchas {

[[nodiscard]] bool recognises(std::string_view text);
[[nodiscard]] Deck read(const RawFile& file);

}  // namespace deckfn::frontend::truchas
