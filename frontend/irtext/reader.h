#pragma once

#include "frontend/shared/deck.h"
#include "ir/support/raw_file.h"

/// The IR's own text form, opened as a deck.
namespace deckfn::frontend::irtext {

[[nodiscard]] bool recognises(std::string_view text);
[[nodiscard]] Deck read(const ir::RawFile& file);

}  // namespace deckfn::frontend::irtext
