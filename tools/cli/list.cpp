#include <fmt/core.h>

#include <unordered_map>

#include "ir/support/escaping.h"
#include "ir/support/spelling.h"
#include "tools/cli/commands.h"
#include "tools/cli/console.h"
#include "tools/cli/deck_options.h"
#include "tools/cli/json.h"
#include "tools/cli/usage.h"

namespace deckfn::cli {
namespace {

struct ListCall {
  std::string path;
  bool json = false;
  DeckOptions options;
};

using Infos = std::vector<const deckfn_function_info*>;
using Uses = std::vector<const deckfn_use*>;
using UsesByFunction = std::unordered_map<std::string_view, Uses>;

std::string words_of(const char* const* words, std::size_t count) {
  return std::string(ir::trim(ir::join(std::vector<std::string>(words, words + count), " ")));
}

std::string line_in(const std::string& file, std::size_t line, const std::string& path) {
  return (file == path ? "" : file + ":") + std::to_string(line);
}

/// Such as `DESIGN SURF DIRICH CONDITIONS (14, 19)`, for the first few lines.
std::string users_of(const Uses& uses, const std::string& path) {
  constexpr std::size_t most_shown = 4;
  std::string text;
  std::size_t lines = 0;
  const deckfn_use* last = nullptr;
  for (const deckfn_use* use : uses) {
    const bool same_user = last && std::string_view(last->user) == use->user;
    if (same_user && last->line == use->line) continue;
    last = use;
    if (++lines > most_shown) continue;
    const std::string line = line_in(use->file, use->line, path);
    if (same_user) text.pop_back();
    text += same_user ? fmt::format(", {})", line)
                      : fmt::format("{}{} ({})", text.empty() ? "" : ", ", use->user, line);
  }
  if (lines > most_shown) text += fmt::format(" and {} more", lines - most_shown);
  return text.empty() ? "-" : text;
}

void print_table(const Infos& infos, UsesByFunction& uses, const std::string& path) {
  using Row = std::array<std::string, 6>;
  const std::size_t columns = uses.empty() ? 5 : 6;
  std::vector<Row> rows{{"NAME", "KIND", "INPUTS", "COMPONENTS", "LINE", "USED BY"}};
  for (const deckfn_function_info* info : infos) {
    const std::string line = line_in(info->file, info->line, path);
    const std::string users = users_of(uses[info->name], path);
    const std::string inputs =
        info->takes_any_inputs != 0 ? "v1 ... vn" : words_of(info->inputs, info->input_count);
    const std::string meanings = words_of(info->component_names, info->component_count);
    const std::string components =
        std::to_string(info->component_count) + (meanings.empty() ? "" : " (" + meanings + ")");
    rows.push_back(info->status == DECKFN_OK
                       ? Row{info->name, info->kind, inputs.empty() ? "-" : inputs, components, line, users}
                       : Row{info->name, "(has errors)", "-", "-", line, users});
  }
  std::array<std::size_t, 6> widths{};
  for (const Row& row : rows) {
    for (std::size_t i = 0; i + 1 < columns; ++i)
      widths[i] = std::max(widths[i], ir::character_count(row[i]) + 2);
  }
  for (const Row& row : rows) {
    for (std::size_t i = 0; i < columns; ++i) {
      print_result(ir::printable(row[i]) +
                   (widths[i] > 0 ? std::string(widths[i] - ir::character_count(row[i]), ' ') : "\n"));
    }
  }
}

std::string json_uses(const Uses& uses) {
  std::vector<std::string> objects;
  for (const deckfn_use* use : uses) {
    objects.push_back(
        fmt::format(R"({{"user": {}, "key": {}, "arguments": {}, "file": {}, "line": {}, "column": {}}})",
                    ir::json_string(use->user), ir::json_string(use->key),
                    json_strings({use->arguments, use->argument_count}), ir::json_string(use->file),
                    use->line, use->column));
  }
  return "[" + ir::join(objects) + "]";
}

void print_json(const Infos& infos, UsesByFunction& uses, const deckfn_deck& deck) {
  std::vector<std::string> rows;
  for (const deckfn_function_info* info : infos) {
    rows.push_back(fmt::format(
        R"({{"name": {}, "kind": {}, "inputs": {}, "takes_any_inputs": {}, "components": {}, "component_names": {}, "runs_code": {}, "file": {}, "line": {}, "ok": {}, "uses": {}}})",
        ir::json_string(info->name), ir::json_string(info->kind),
        json_strings({info->inputs, info->input_count}), info->takes_any_inputs != 0, info->component_count,
        json_strings({info->component_names, info->component_count}), info->runs_code != 0,
        ir::json_string(info->file), info->line, info->status == DECKFN_OK, json_uses(uses[info->name])));
  }
  print_result(fmt::format("{{\"dialect\": {}, \"functions\": {}}}\n",
                           ir::json_string(deckfn_deck_dialect(&deck)), json_rows(rows)));
}

void run_list(const ListCall& call) {
  const DeckHandle deck = call.options.open(call.path);
  print_messages(deckfn_deck_diagnostics(deck.get()));
  Infos infos;
  for (std::size_t i = 0; i < deckfn_function_count(deck.get()); ++i) {
    infos.push_back(&describe(*deck, deckfn_function_name(deck.get(), i)));
    print_messages(infos.back()->diagnostics);
  }
  const UsageHandle usage = find_usage(*deck);
  if (usage) print_messages(usage->diagnostics);
  UsesByFunction uses;
  for (const deckfn_use* use : uses_in(usage.get())) uses[use->function].push_back(use);
  if (call.json) {
    print_json(infos, uses, *deck);
  } else {
    print_table(infos, uses, call.path);
  }
}

}  // namespace

void add_list(CLI::App& app) {
  const auto call = std::make_shared<ListCall>();
  CLI::App& command =
      *app.add_subcommand("list", "Show each function's name, kind, inputs, components, line and users");
  command.add_option("DECK", call->path, "The deck")->required();
  command.add_flag("--json", call->json, "Print JSON");
  call->options.add_reading_flags(command);
  command.footer("Example:\n  deckfn list examples/cavity.4C.yaml");
  command.callback([call] { run_list(*call); });
}

}  // namespace deckfn::cli
