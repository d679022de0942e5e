#include <fmt/core.h>

#include "ir/support/escaping.h"
#include "ir/support/spelling.h"
#include "tools/cli/commands.h"
#include "tools/cli/console.h"
#include "tools/cli/deck_options.h"
#include "tools/cli/json.h"

namespace deckfn::cli {
namespace {

struct ListCall {
  std::string path;
  bool json = false;
  DeckOptions options;
};

using Infos = std::vector<const deckfn_function_info*>;

std::string words_of(const char* const* words, std::size_t count) {
  return std::string(ir::trim(ir::join(std::vector<std::string>(words, words + count), " ")));
}

void print_table(const Infos& infos, const std::string& path) {
  using Row = std::array<std::string, 5>;
  std::vector<Row> rows{{"NAME", "KIND", "INPUTS", "COMPONENTS", "LINE"}};
  for (const deckfn_function_info* info : infos) {
    const std::string line =
        (info->file == path ? "" : std::string(info->file) + ":") + std::to_string(info->line);
    const std::string inputs =
        info->takes_any_inputs != 0 ? "v1 ... vn" : words_of(info->inputs, info->input_count);
    const std::string meanings = words_of(info->component_names, info->component_count);
    const std::string components =
        std::to_string(info->component_count) + (meanings.empty() ? "" : " (" + meanings + ")");
    rows.push_back(info->status == DECKFN_OK
                       ? Row{info->name, info->kind, inputs.empty() ? "-" : inputs, components, line}
                       : Row{info->name, "(has errors)", "-", "-", line});
  }
  std::array<std::size_t, 5> widths{};
  for (const Row& row : rows) {
    for (std::size_t i = 0; i + 1 < row.size(); ++i)
      widths[i] = std::max(widths[i], ir::character_count(row[i]) + 2);
  }
  for (const Row& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      print_result(ir::printable(row[i]) +
                   (widths[i] > 0 ? std::string(widths[i] - ir::character_count(row[i]), ' ') : "\n"));
    }
  }
}

void print_json(const Infos& infos, const deckfn_deck& deck) {
  std::vector<std::string> rows;
  for (const deckfn_function_info* info : infos) {
    rows.push_back(fmt::format(
        R"({{"name": {}, "kind": {}, "inputs": {}, "takes_any_inputs": {}, "components": {}, "component_names": {}, "runs_code": {}, "file": {}, "line": {}, "ok": {}}})",
        ir::json_string(info->name), ir::json_string(info->kind),
        json_strings({info->inputs, info->input_count}), info->takes_any_inputs != 0, info->component_count,
        json_strings({info->component_names, info->component_count}), info->runs_code != 0,
        ir::json_string(info->file), info->line, info->status == DECKFN_OK));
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
  if (call.json) {
    print_json(infos, *deck);
  } else {
    print_table(infos, call.path);
  }
}

}  // namespace

void add_list(CLI::App& app) {
  const auto call = std::make_shared<ListCall>();
  CLI::App& command =
      *app.add_subcommand("list", "Show each function's name, kind, inputs, components and line");
  command.add_option("DECK", call->path, "The deck")->required();
  command.add_flag("--json", call->json, "Print JSON");
  call->options.add_reading_flags(command);
  command.footer("Example:\n  deckfn list examples/cavity.4C.yaml");
  command.callback([call] { run_list(*call); });
}

}  // namespace deckfn::cli
