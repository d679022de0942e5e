#pragma once

#include "frontend/shared/deck.h"
#include "ir/support/raw_file.h"

/// The `FUNCT` sections of 4C decks, in the legacy format, YAML and JSON.
namespace deckfn::frontend::fourc {

[[nodiscard]] bool recognises(std::string_view text);
[[nodiscard]] Deck read(const ir::RawFile& file);

}  // namespace deckfn::frontend::fourc
