#pragma once

#include "runtime/image/emit_options.h"
#include "runtime/jit/deck_catalogue.h"

namespace deckfn::runtime::emit {

/// Compiles and links those of the deck's `functions` that can be emitted.
[[nodiscard]] std::unique_ptr<deckfn_image> emit_image(const DeckCatalogue& deck,
                                                       std::span<const std::size_t> functions,
                                                       const deckfn_emit_options& options, bool fast);

}  // namespace deckfn::runtime::emit
