#pragma once

#include "runtime/fields/exodus/block.h"

namespace deckfn::exodus {

/// For each element, whether its Jacobian changes sign. A mirrored element has one sign throughout, and a
/// collapsed one has zeros, so neither is folded.
[[nodiscard]] std::vector<bool> find_folds(const Block& block);

}  // namespace deckfn::exodus
