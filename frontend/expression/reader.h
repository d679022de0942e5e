#pragma once

#include "frontend/shared/deck.h"
#include "ir/support/raw_file.h"

/// Bare expressions in 4C's syntax, opened as a deck with the one function `f`. A `;` separates
/// components, and every free name is an input.
namespace deckfn::frontend::expression {

[[nodiscard]] Deck read(const ir::RawFile& file);

}  // namespace deckfn::frontend::expression
