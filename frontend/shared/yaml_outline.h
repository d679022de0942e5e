#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace deckfn::frontend {

/// Where the members of a YAML or JSON file's top-level map are. Finding them parses nothing.
struct YamlOutline {
  /// The bytes of one member: in a block map its whole lines, and in a flow map from its key on.
  struct Member {
    std::string key;
    std::size_t begin = 0;
    std::size_t end = 0;
    std::size_t line = 0;
    /// Where that line starts.
    std::size_t line_start = 0;
  };

  /// The first thing that is wrong with the map itself.
  struct Fault {
    std::size_t offset = 0;
    std::size_t line = 0;
    std::string message;
  };

  std::vector<Member> members;
  /// Keys below the top level that start a line and have a collection as their value, each with its line.
  /// Only those with the prefix that was asked for.
  std::vector<Member> nested;
  bool flow = false;
  /// Whether it met a form that it does not know, such as an alias for a key. Then only a parser can tell the
  /// members.
  bool unsure = false;
  std::optional<Fault> fault;

  /// Returns false, with a fault, if there are too many.
  bool add(Member member);

  void report(std::size_t offset, std::size_t line, std::string_view message) {
    if (!fault) fault = Fault{offset, line, std::string(message)};
  }
};

[[nodiscard]] YamlOutline outline_yaml(std::string_view text, std::string_view nested_prefix = {});

}  // namespace deckfn::frontend
