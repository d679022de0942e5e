#pragma once

#include <algorithm>
#include <array>
#include <string_view>

/// What people type into an expression from other languages, or paste from typeset mathematics.
namespace deckfn::frontend {

struct Misspelling {
  std::string_view text;
  std::string_view advice;
};

/// The one that `text` starts with, or null.
[[nodiscard]] inline const Misspelling* misspelling_at(std::string_view text) {
  static constexpr auto known = std::to_array<Misspelling>({
      {"**", "write '^' for a power"},
      {"%", "there is no remainder operator"},
      {"\\", "there is no line continuation; write the definition on one line"},
      {"\u00D7", "write '*'"},
      {"\u00B7", "write '*'"},
      {"\u22C5", "write '*'"},
      {"\u00F7", "write '/'"},
      {"\u03C0", "write 'pi'"},
      {"\u00B2", "write '^2'"},
      {"\u00B3", "write '^3'"},
      {"\u2264", "write '<='"},
      {"\u2265", "write '>='"},
      {"[", "write '('"},
      {"]", "write ')'"},
      {"{{", "it looks like a template's placeholder that was not filled in"},
  });
  const auto* found =
      std::ranges::find_if(known, [&](const Misspelling& slip) { return text.starts_with(slip.text); });
  return found == known.end() ? nullptr : found;
}

}  // namespace deckfn::frontend
