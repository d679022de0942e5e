#pragma once

#include "frontend/shared/deck.h"
#include "runtime/image/emit_options.h"

namespace deckfn::runtime::emit {

/// Compiles and links those of the deck's `functions` that can be emitted.
[[nodiscard]] std::unique_ptr<deckfn_image> emit_image(const frontend::Deck& deck,
                                                       std::span<const std::size_t> functions,
                                                       const deckfn_emit_options& options, bool fast);

}  // namespace deckfn::runtime::emit
