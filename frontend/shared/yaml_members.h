#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/shared/tree.h"
#include "ir/support/raw_file.h"

/// Finds the members of a YAML or JSON file's top-level map without parsing them: decks carry whole meshes.
namespace deckfn::frontend {

using KeyTest = std::function<bool(std::string_view key)>;

struct YamlMember {
  std::string key;
  ir::Span key_span;
  /// Parses the value. A syntax error in one member does not affect the others.
  std::function<Tree()> parse;
};

/// The members that `wanted` picks, in order. The others may hold anything.
[[nodiscard]] std::vector<YamlMember> find_yaml_members(const ir::RawFile& file, const KeyTest& wanted);

/// Whether the text, which may be cut short, looks like a map with such a top-level key.
[[nodiscard]] bool has_yaml_member(std::string_view text, const KeyTest& wanted);

}  // namespace deckfn::frontend
