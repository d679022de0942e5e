#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "frontend/formula/names.h"
#include "frontend/shared/deck.h"
#include "ir/support/raw_file.h"

namespace deckfn::frontend {

[[nodiscard]] std::vector<std::string> dialect_names();

/// Reads `file` in the named dialect or, given no name, in the one that its content or extension shows.
[[nodiscard]] Deck read_deck(const ir::RawFile& file, std::string_view dialect = {},
                             const formula::Constants& constants = {});

}  // namespace deckfn::frontend
