#include "tools/cli/json.h"

#include <fmt/core.h>

#include <array>
#include <vector>

#include "frontend/shared/encoding.h"
#include "ir/spelling.h"

namespace deckfn::cli {

std::string json_string(std::string_view text) {
  std::string literal = "\"";
  for (const char c : frontend::normalise_text(text)) {
    if (c == '"' || c == '\\') literal += '\\';
    literal += static_cast<unsigned char>(c) < 0x20 ? fmt::format("\\u{:04x}", int{c}) : std::string(1, c);
  }
  return literal + "\"";
}

std::string json_strings(std::span<const char* const> texts) {
  std::vector<std::string> literals;
  for (const char* text : texts) literals.push_back(json_string(text));
  return "[" + ir::join(literals) + "]";
}

std::string json_object(const deckfn_diagnostic& diagnostic) {
  constexpr std::array severities = {"error", "warning", "note"};
  return fmt::format(R"({{"severity": "{}", "file": {}, "line": {}, "column": {}, "message": {}}})",
                     severities.at(diagnostic.severity), json_string(diagnostic.file), diagnostic.line,
                     diagnostic.column, json_string(diagnostic.message));
}

std::string json_rows(std::span<const std::string> items) {
  return items.empty() ? "[]" : "[\n  " + ir::join(items, ",\n  ") + "\n]";
}

}  // namespace deckfn::cli
