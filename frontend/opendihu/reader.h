#pragma once

#include "frontend/shared/deck.h"
#include "ir/support/raw_file.h"

/// OpenDiHu settings scripts. Only running one tells its fields, and runtime/fields/opendihu does that: as a
/// deck it has no functions, and says where to turn.
namespace deckfn::frontend::opendihu {

[[nodiscard]] bool recognises(std::string_view text);
[[nodiscard]] Deck read(const ir::RawFile& file);

}  // namespace deckfn::frontend::opendihu
