#pragma once

#include "frontend/shared/tree.h"

namespace deckfn::frontend::fourc {

/// Turns a legacy line into the map that YAML has for it, so that one reader serves both formats.
[[nodiscard]] Tree parse_legacy_line(const Tree& line);

}  // namespace deckfn::frontend::fourc
