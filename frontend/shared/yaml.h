#pragma once

#include "frontend/shared/tree.h"

namespace deckfn::frontend {

/// Parses one YAML or JSON document, with aliases and merge keys resolved.
[[nodiscard]] Tree parse_yaml(const ir::SourcePtr& source);

}  // namespace deckfn::frontend
