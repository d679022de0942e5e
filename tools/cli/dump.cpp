#include "tools/cli/commands.h"
#include "tools/cli/console.h"
#include "tools/cli/deck_options.h"

namespace deckfn::cli {
namespace {

struct DumpCall {
  std::string path;
  std::string function;
  std::string stage = "ir";
  std::string derivative;
  std::string inputs;
  DeckOptions options;
};

deckfn_status dump_function(const DumpCall& call, const deckfn_deck& deck, const char* function) {
  char* text = nullptr;
  const deckfn_status status =
      deckfn_dump(&deck, function, call.inputs.empty() ? nullptr : call.inputs.c_str(),
                  output_list(call.derivative).c_str(), call.stage.c_str(), &text);
  const std::unique_ptr<char, decltype(&deckfn_free)> owner(text, &deckfn_free);
  if (text) print_result(text);
  return status;
}

void run_dump(const DumpCall& call) {
  const DeckHandle deck = call.options.open(call.path);
  if (!call.function.empty()) {
    require_ok(dump_function(call, *deck, call.function.c_str()));
    return;
  }
  print_messages(deckfn_deck_diagnostics(deck.get()));
  bool complete = true;
  for (std::size_t i = 0; i < deckfn_function_count(deck.get()); ++i) {
    const deckfn_status status = dump_function(call, *deck, deckfn_function_name(deck.get(), i));
    if (status == DECKFN_ERROR_ARGUMENT) require_ok(status);
    if (status != DECKFN_OK) print_message(deckfn_last_error());
    complete = complete && status == DECKFN_OK;
  }
  if (!complete) throw Failure(exit_bad_input, "");
}

}  // namespace

void add_dump(CLI::App& app) {
  const auto call = std::make_shared<DumpCall>();
  CLI::App& command = *app.add_subcommand("dump", "Show a function at a stage of its compilation");
  command.add_option("DECK", call->path, "The deck")->required();
  command.add_option("FUNCTION", call->function, "The function; by default, all");
  command.add_option("--stage", call->stage, "By default, ir")
      ->check(CLI::IsMember({"ir", "optimized", "llvm", "asm", "dot"}));
  command.add_option("--derivative", call->derivative, "Show this derivative instead, such as t or x,y");
  command.add_option("--inputs", call->inputs,
                     "The input list, such as 'x[], t'; by default only t is uniform");
  call->options.add_reading_flags(command);
  call->options.add_code_generation_flags(command);
  call->options.add_formula_flag(command);
  command.footer("Example:\n  deckfn dump examples/cavity.4C.yaml FUNCT1 --stage optimized --derivative t");
  command.callback([call] { run_dump(*call); });
}

}  // namespace deckfn::cli
