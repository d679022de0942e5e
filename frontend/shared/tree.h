#pragma once

#include <cstdint>
#include <initializer_list>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ir/support/source.h"

namespace deckfn::frontend {

/// A value of YAML, JSON or a format of their shape. Scalars stay text, for their key to give them a type.
struct Tree {
  enum class Kind : std::uint8_t { null, scalar, list, map };

  Kind kind = Kind::null;
  bool quoted = false;
  std::string text = {};
  /// For a scalar, its content without any quotes.
  ir::Span span = {};
  /// A list's items, or a map's keys and values in turn.
  std::vector<Tree> children = {};

  [[nodiscard]] static Tree scalar(const ir::Span& span) {
    return {Kind::scalar, false, std::string(span.text()), span};
  }

  [[nodiscard]] std::size_t member_count() const { return kind == Kind::map ? children.size() / 2 : 0; }
  [[nodiscard]] const Tree& key(std::size_t member) const { return children[2 * member]; }
  [[nodiscard]] const Tree& value(std::size_t member) const { return children[(2 * member) + 1]; }
  void add(Tree key, Tree value);

  /// The value of a map's member, or null if there is none.
  [[nodiscard]] const Tree* find(std::string_view name) const;
  /// As `find`, but a member set to null counts as left out.
  [[nodiscard]] const Tree* given(std::string_view name) const;

  // The rest throw located errors. `what` names the value in them.
  [[nodiscard]] const Tree& at(std::string_view name) const;
  /// Requires a map that has no other keys, and none twice.
  void allow_only(std::span<const std::string_view> names, std::string_view what) const;
  void allow_only(std::initializer_list<std::string_view> names, std::string_view what) const {
    allow_only({names.begin(), names.size()}, what);
  }
  [[nodiscard]] const std::string& as_text(std::string_view what) const;
  /// A finite number.
  [[nodiscard]] double as_real(std::string_view what) const;
  [[nodiscard]] long long as_integer(std::string_view what) const;
  [[nodiscard]] const std::vector<Tree>& as_list(std::string_view what) const;
  [[nodiscard]] std::vector<double> as_reals(std::string_view what) const;

  /// Where a stretch of a scalar's text stands in the file, allowing for folded lines and escapes.
  [[nodiscard]] ir::Span span_of(std::size_t offset, std::size_t length) const;
};

}  // namespace deckfn::frontend
