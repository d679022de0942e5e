#pragma once

#include <cstdint>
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
  /// The member as it is written, for as long as the file lasts. Empty if the whole file had to be parsed.
  std::string_view bytes = {};
  /// Its first alias, if it has one.
  ir::Span alias = {};
  /// Whether it stands below the top level. Then it has only a key.
  bool nested = false;
};

struct YamlSearch {
  KeyTest wanted;
  /// Of these members only the `bytes` are wanted, if there are any.
  KeyTest skimmed = [](std::string_view) { return false; };
  /// Keys of this and a number are wanted at any level, since they may have been indented by mistake.
  std::string_view nested_prefix = {};
  /// A wanted member of more bytes is skimmed.
  std::size_t longest = SIZE_MAX;

  [[nodiscard]] bool skims(std::string_view key, std::size_t size) const {
    return skimmed(key) || (size > longest && wanted(key));
  }
};

/// The members that the search picks, in order. The others may hold anything, unless the top level has a form
/// that only a parser can follow: then the whole file is parsed.
[[nodiscard]] std::vector<YamlMember> find_yaml_members(const ir::RawFile& file, const YamlSearch& search);
[[nodiscard]] inline std::vector<YamlMember> find_yaml_members(const ir::RawFile& file,
                                                               const KeyTest& wanted) {
  return find_yaml_members(file, YamlSearch{wanted});
}

/// Whether the text, which may be cut short, looks like a map with such a top-level key.
[[nodiscard]] bool has_yaml_member(std::string_view text, const KeyTest& wanted);

}  // namespace deckfn::frontend
