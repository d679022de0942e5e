#pragma once

#include <string>
#include <vector>

#include "ir/support/source.h"

namespace deckfn::frontend::truchas {

struct Edit {
  /// In the decoded deck. It starts and ends with a visible ASCII character.
  ir::Span span;
  std::string text;
};

/// The deck's `bytes` with edits that do not overlap, and then `appended`. The rest keeps its encoding and
/// its line ends, which the new text follows.
[[nodiscard]] std::string edited(std::string_view bytes, std::vector<Edit> edits, std::string_view appended);

}  // namespace deckfn::frontend::truchas
