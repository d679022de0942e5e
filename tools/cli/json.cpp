#include "tools/cli/json.h"

#include <fmt/core.h>

#include <array>
#include <vector>

#include "ir/support/escaping.h"
#include "ir/support/spelling.h"

namespace deckfn::cli {

std::string json_strings(std::span<const char* const> texts) {
  std::vector<std::string> literals;
  for (const char* text : texts) literals.push_back(ir::json_string(text));
  return "[" + ir::join(literals) + "]";
}

std::string json_object(const deckfn_diagnostic& diagnostic) {
  constexpr std::array severities = {"error", "warning", "note"};
  return fmt::format(R"({{"severity": "{}", "file": {}, "line": {}, "column": {}, "message": {}}})",
                     severities.at(diagnostic.severity), ir::json_string(diagnostic.file), diagnostic.line,
                     diagnostic.column, ir::json_string(diagnostic.message));
}

std::string json_rows(std::span<const std::string> items) {
  return items.empty() ? "[]" : "[\n  " + ir::join(items, ",\n  ") + "\n]";
}

}  // namespace deckfn::cli
