#include <fmt/core.h>

#include <unordered_set>

#include "ir/support/spelling.h"
#include "tools/cli/commands.h"
#include "tools/cli/console.h"
#include "tools/cli/deck_options.h"
#include "tools/cli/json.h"
#include "tools/cli/progress_bar.h"
#include "tools/cli/usage.h"

namespace deckfn::cli {
namespace {

struct CheckCall {
  std::vector<std::string> paths;
  bool json = false;
  bool unused = false;
  bool strict = false;
  DeckOptions options;
};

struct Findings {
  std::size_t errors = 0;
  std::size_t warnings = 0;
  std::vector<std::string> json;
  /// A fault in a part that several functions share is reported once.
  std::unordered_set<std::string> seen;
  ProgressBar bar{true, std::chrono::seconds(1)};

  void add(deckfn_diagnostics diagnostics, bool print) {
    for (bool is_new = true; *diagnostics; ++diagnostics) {
      const deckfn_diagnostic& found = **diagnostics;
      // A note goes with the fault before it.
      if (found.severity != DECKFN_SEVERITY_NOTE) is_new = seen.insert(found.text).second;
      if (!is_new) continue;
      errors += found.severity == DECKFN_SEVERITY_ERROR ? 1 : 0;
      warnings += found.severity == DECKFN_SEVERITY_WARNING ? 1 : 0;
      json.push_back(json_object(found));
      if (!print) continue;
      bar.erase();
      print_message(found.text);
    }
  }
};

/// Compiling is what loads a function's code.
bool code_loads(const deckfn_deck* deck, const deckfn_function_info& function) {
  const std::vector<std::string> inputs(function.inputs, function.inputs + function.input_count);
  deckfn_kernel* kernel = nullptr;
  const deckfn_status status = deckfn_compile(deck, function.name, ir::join(inputs).c_str(), "f", &kernel);
  deckfn_kernel_free(kernel);
  return status == DECKFN_OK;
}

/// How much of the bar is for reading the functions. The rest is for their uses.
constexpr double share_of_functions = 0.25;

void check_uses(const CheckCall& call, const deckfn_deck& deck, Findings& findings) {
  const auto show = [](void* bar, double done) {
    static_cast<ProgressBar*>(bar)->show(share_of_functions + ((1 - share_of_functions) * done), "uses");
  };
  const deckfn_usage* usage = nullptr;
  deckfn_survey(&deck, DECKFN_SURVEY_CHECK | (call.unused ? DECKFN_SURVEY_UNUSED : 0), show, &findings.bar,
                &usage);
  const UsageHandle owner(usage, &deckfn_usage_free);
  findings.add(usage ? usage->diagnostics : deckfn_last_diagnostics(), !call.json);
}

/// Returns how many functions the deck has.
std::size_t check_deck(const CheckCall& call, const std::string& path, Findings& findings) {
  deckfn_deck* opened = nullptr;
  const deckfn_status status = deckfn_open(path.c_str(), call.options.handle().get(), &opened);
  const DeckHandle deck(opened, &deckfn_close);
  if (status == DECKFN_ERROR_ARGUMENT || status == DECKFN_ERROR_MEMORY) require_ok(status);
  findings.add(deck ? deckfn_deck_diagnostics(opened) : deckfn_last_diagnostics(), !call.json);
  for (std::size_t i = 0; i < deckfn_function_count(opened); ++i) {
    findings.bar.show(
        share_of_functions * static_cast<double>(i) / static_cast<double>(deckfn_function_count(opened)),
        "functions");
    const deckfn_function_info& function = describe(*deck, deckfn_function_name(opened, i));
    findings.add(function.diagnostics, !call.json);
    if (call.options.allow_code && function.runs_code != 0 && !code_loads(opened, function))
      findings.add(deckfn_last_diagnostics(), !call.json);
  }
  if (deck) check_uses(call, *deck, findings);
  findings.bar.erase();
  return deckfn_function_count(opened);
}

void run_check(const CheckCall& call) {
  bool sound = true;
  std::vector<std::string> json;
  for (const std::string& path : call.paths) {
    Findings findings;
    const std::size_t functions = check_deck(call, path, findings);
    sound = sound && findings.errors == 0 && (!call.strict || findings.warnings == 0);
    json.insert(json.end(), findings.json.begin(), findings.json.end());
    if (call.json) continue;
    print_result(fmt::format("{}: {}, {}, {}\n", ir::printable(path), ir::counted(functions, "function"),
                             ir::counted(findings.errors, "error"),
                             ir::counted(findings.warnings, "warning")));
    flush_results();
  }
  if (call.json) print_result(fmt::format("{{\"ok\": {}, \"diagnostics\": {}}}\n", sound, json_rows(json)));
  if (!sound) throw Failure(exit_bad_input, "");
}

}  // namespace

void add_check(CLI::App& app) {
  const auto call = std::make_shared<CheckCall>();
  CLI::App& command = *app.add_subcommand(
      "check", "Report every fault of the functions and their uses, with its line and a caret");
  command.add_option("DECK", call->paths, "One or more decks")->required();
  command.add_flag("--json", call->json, "Print JSON");
  command.add_flag("--unused", call->unused, "Also warn of functions that nothing uses");
  command.add_flag("--strict", call->strict, "Fail for a warning too");
  call->options.add_reading_flags(command, "Also load the libraries that functions call or are emitted in");
  command.footer("Example:\n  deckfn check examples/cavity.4C.yaml examples/pulse.dat");
  command.callback([call] { run_check(*call); });
}

}  // namespace deckfn::cli
