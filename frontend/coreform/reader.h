#pragma once

#include "frontend/shared/deck.h"
#include "ir/support/raw_file.h"

/// The `functions` list of Coreform IGA decks, in JSON5, JSON and YAML.
namespace deckfn::frontend::coreform {

[[nodiscard]] bool recognises(std::string_view text);
[[nodiscard]] Deck read(const ir::RawFile& file);

}  // namespace deckfn::frontend::coreform
