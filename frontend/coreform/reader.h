#pragma once

#include "frontend/shared/deck.h"
#include "frontend/shared/raw_file.h"

/// The `functions` list of Coreform IGA decks, in JSON5, JSON and YAML.
namespace deckfn::frontend::coreform {

[[nodiscard]] bool recognises(std::string_view text);
[[nodiscard]] Deck read(const RawFile& file);

}  // namespace deckfn::frontend::coreform
