#pragma once

#include "frontend/shared/deck.h"
#include "ir/support/raw_file.h"

/// The function, toolpath and toolhead namelists of Truchas decks.
namespace deckfn::frontend::truchas {

[[nodiscard]] bool recognises(std::string_view text);
[[nodiscard]] Deck read(const ir::RawFile& file);

}  // namespace deckfn::frontend::truchas
