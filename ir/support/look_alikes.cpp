#include "ir/support/look_alikes.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "ir/support/spelling.h"

namespace deckfn::ir {
namespace {

struct LookAlike {
  std::string_view text;
  std::string_view name;
  std::string_view ascii;
};

constexpr auto look_alikes = std::to_array<LookAlike>({
    {"\u2212", "a Unicode minus", "-"},
    {"\u2010", "a Unicode hyphen", "-"},
    {"\u2011", "a Unicode hyphen", "-"},
    {"\u2013", "a dash", "-"},
    {"\u2014", "a dash", "-"},
    {"\u2018", "a curly quote", "'"},
    {"\u2019", "a curly quote", "'"},
    {"\u201C", "a curly quote", "\""},
    {"\u201D", "a curly quote", "\""},
    {"\u201E", "a curly quote", "\""},
    {no_break_space, "a no-break space", " "},
    {"\u202F", "a narrow no-break space", " "},
    {"\u2009", "a thin space", " "},
    {"\u3000", "an ideographic space", " "},
    {"\u200B", "a zero-width space", ""},
    {"\u00AD", "a soft hyphen", ""},
    {"\uFEFF", "a byte-order mark", ""},
    {"\x1A", "a DOS end-of-file mark", ""},
});

/// Advice is for a word or a line that a person wrote.
constexpr std::size_t longest_advised = 200;

const LookAlike* look_alike_at(std::string_view text) {
  const auto* found = std::ranges::find_if(look_alikes, [&](const LookAlike& known) {
    return text[0] == known.text[0] && text.starts_with(known.text);
  });
  return found == look_alikes.end() ? nullptr : found;
}

/// A number as all the dialects take it: with `e`, without `+`, and with a digit on each side of its point.
std::string plainest_form(std::string number) {
  std::ranges::replace(number, ',', '.');
  std::ranges::replace_if(number, [](char c) { return c == 'd' || c == 'D'; }, 'e');
  if (!parse_real(number)) return {};
  if (number[0] == '+') number.erase(0, 1);
  if (const std::size_t point = number.find('.'); point != std::string::npos) {
    if (!is_digit(number[point + 1])) number.insert(point + 1, 1, '0');
    if (point == 0 || !is_digit(number[point - 1])) number.insert(point, 1, '0');
  }
  return number;
}

}  // namespace

std::string without_look_alikes(std::string_view text) {
  std::string plain;
  while (!text.empty()) {
    const LookAlike* found = look_alike_at(text);
    plain += found ? found->ascii : text.substr(0, 1);
    text.remove_prefix(found ? found->text.size() : 1);
  }
  return plain;
}

std::string look_alike_advice(std::string_view text) {
  for (text = text.substr(0, longest_advised); !text.empty(); text.remove_prefix(1)) {
    const LookAlike* found = look_alike_at(text);
    if (!found) continue;
    const std::string_view ascii = found->ascii;
    std::string remedy = ascii == "'" ? "write the ASCII \"'\"" : "write the ASCII " + quote(ascii);
    if (trim(ascii).empty()) remedy = ascii.empty() ? "remove that" : "write a plain blank";
    return fmt::format("; it has {}, so {}", found->name, remedy);
  }
  return {};
}

std::string number_advice(std::string_view text) {
  if (std::string advice = look_alike_advice(text); !advice.empty()) return advice;
  const std::string plain = text.size() > longest_advised ? "" : plainest_form(std::string(text));
  return plain.empty() || plain == text ? "" : "; write " + quote(plain);
}

}  // namespace deckfn::ir
