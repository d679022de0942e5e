#pragma once

#include "frontend/formula/parser.h"
#include "frontend/shared/deck.h"
#include "ir/support/raw_file.h"

/// The language of muparser, as deal.II sets it up:
///
///     text ─► Lexer ─► the parser, with Names for its locals and inputs, and the builtins ─► ir::Function
namespace deckfn::frontend::formula {

/// A bare formula, as a deck with the one function `f`.
[[nodiscard]] Deck read(const ir::RawFile& file, const Constants& constants);

}  // namespace deckfn::frontend::formula
