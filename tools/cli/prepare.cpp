#include <deckfn_truchas.h>

#include "ir/support/spelling.h"
#include "tools/cli/commands.h"
#include "tools/cli/console.h"
#include "tools/cli/deck_options.h"

namespace deckfn::cli {
namespace {

struct PrepareCall {
  std::string path;
  std::string output;
  std::vector<std::string> others;
  std::vector<std::string> ranges;
  DeckOptions options;
};

/// It cuts `text` down to the function's name, to which the result points.
deckfn_table_range take_range(std::string& text) {
  const std::size_t start = text.rfind('=') + 1;
  const std::size_t colon = text.find(':', start);
  const auto from = ir::parse_real(text.substr(start, colon - start));
  const auto to = colon == std::string::npos ? std::nullopt : ir::parse_real(text.substr(colon + 1));
  if (!from || !to) wrong_call("--range takes FROM:TO or FUNCTION=FROM:TO, not " + ir::quote(text));
  text.resize(start == 0 ? 0 : start - 1);
  return {text.empty() ? nullptr : text.c_str(), *from, *to};
}

void run_prepare(PrepareCall& call) {
  std::vector<const char*> others;
  std::vector<deckfn_table_range> ranges;
  for (const std::string& path : call.others) others.push_back(path.c_str());
  for (std::string& range : call.ranges) ranges.push_back(take_range(range));
  char* report = nullptr;
  require_ok(deckfn_truchas_prepare(call.path.c_str(), call.output.c_str(), others.data(), others.size(),
                                    ranges.data(), ranges.size(), call.options.handle().get(), &report));
  const std::unique_ptr<char, decltype(&deckfn_free)> owner(report, &deckfn_free);
  if (*report != '\0') print_message(report);
}

}  // namespace

void add_prepare(CLI::App& app) {
  const auto call = std::make_shared<PrepareCall>();
  CLI::App& command =
      *app.add_subcommand("prepare", "Turn a Truchas deck with formulas into one that Truchas runs");
  command.add_option("DECK", call->path, "The Truchas deck")->required();
  command.add_option("-o,--output", call->output, "The deck to write; its library goes beside it")
      ->required();
  command.add_option("--with", call->others, "A deck of any dialect, for names that DECK does not define")
      ->allow_extra_args(false);
  command
      .add_option("--range", call->ranges,
                  "FROM:TO or FUNCTION=FROM:TO, for a table where Truchas takes no library")
      ->allow_extra_args(false);
  call->options.add_emitting_flags(command);
  command.footer("Example:\n  deckfn prepare examples/truchas/bar.inp -o run.inp --range 300:1700");
  command.callback([call] { run_prepare(*call); });
}

}  // namespace deckfn::cli
