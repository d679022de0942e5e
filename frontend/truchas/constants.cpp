#include "frontend/truchas/constants.h"

#include <algorithm>
#include <utility>

#include "ir/support/spelling.h"

namespace deckfn::frontend::truchas {
namespace {

bool is_sign(char c) { return c == '+' || c == '-'; }

std::string_view without_sign(std::string_view text) {
  return text.substr(!text.empty() && is_sign(text[0]) ? 1 : 0);
}

std::string_view without_trailing_blanks(std::string_view text) {
  return text.substr(0, text.find_last_not_of(" \t") + 1);
}

/// Where the next byte of a string's value stands, after the one at `at`.
std::size_t next_in_quotes(std::string_view quoted, std::size_t at) {
  at += at > 0 && quoted[at] == quoted[0] ? 2 : 1;
  while (at < quoted.size() && quoted[at] == '\n') ++at;
  return at;
}

}  // namespace

std::optional<double> read_real(std::string_view word) {
  const std::string_view magnitude = without_sign(word);
  const std::string_view::const_iterator digits_end =
      std::ranges::find_if(magnitude, [](char c) { return !ir::is_digit(c) && c != '.'; });
  if (digits_end == magnitude.begin()) return std::nullopt;
  std::string_view exponent(digits_end, magnitude.end());
  if (exponent.empty() || exponent[0] == 'e' || exponent[0] == 'E') return ir::parse_real(word);

  const std::string_view mantissa = word.substr(0, word.size() - exponent.size());
  if (std::string_view("dDqQ").find(exponent[0]) != std::string_view::npos) {
    exponent.remove_prefix(1);
  } else if (!is_sign(exponent[0])) {
    return std::nullopt;
  }
  return ir::parse_real(std::string(mantissa).append("e").append(exponent));
}

std::optional<int> read_integer(std::string_view word) {
  const std::optional<long long> value = ir::parse_integer(word);
  if (!value || !std::in_range<int>(*value)) return std::nullopt;
  return static_cast<int>(*value);
}

std::optional<bool> read_logical(std::string_view word) {
  const std::string first = ir::lower_case(word.substr(word.starts_with('.') ? 1 : 0, 1));
  if ((first != "t" && first != "f") || word.find(';') != std::string_view::npos) return std::nullopt;
  return first == "t";
}

std::string read_string(std::string_view quoted, ValueType type) {
  std::string value;
  for (std::size_t at = next_in_quotes(quoted, 0); at + 1 < quoted.size(); at = next_in_quotes(quoted, at))
    value += quoted[at];
  value.resize((type == ValueType::name ? cut_to_name(value) : without_trailing_blanks(value)).size());
  return value;
}

std::size_t offset_in_quotes(std::string_view quoted, std::size_t offset) {
  std::size_t at = next_in_quotes(quoted, 0);
  for (; offset > 0 && at + 1 < quoted.size(); --offset) at = next_in_quotes(quoted, at);
  return at;
}

std::string_view cut_to_name(std::string_view text) {
  std::size_t end = 0;
  for (std::size_t characters = 0; characters < name_length && end < text.size(); ++characters) {
    do ++end;
    while (end < text.size() && ir::continues_character(text[end]));
  }
  return without_trailing_blanks(text.substr(0, end));
}

}  // namespace deckfn::frontend::truchas
