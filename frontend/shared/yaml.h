#pragma once

#include <string>
#include <unordered_map>

#include "frontend/shared/tree.h"

namespace deckfn::frontend {

/// Parses one YAML or JSON document, with aliases and merge keys resolved.
[[nodiscard]] Tree parse_yaml(const ir::SourcePtr& source);

/// What carries over between the parts of a document that is parsed in parts.
struct YamlAnchors {
  std::unordered_map<std::string, Tree> values;
  /// Counts towards the limit on aliases.
  std::size_t copied = 0;
  /// The first alias since this was cleared.
  ir::Span first_alias = {};
};

/// The same for one part. Its aliases may name `anchors`, and its own anchors join them.
[[nodiscard]] Tree parse_yaml(const ir::SourcePtr& source, YamlAnchors& anchors);

/// Reports a fault of syntax, with a note if a no-break space may be its cause.
[[noreturn]] void refuse_yaml(const ir::Span& span, std::string_view fault);

}  // namespace deckfn::frontend
