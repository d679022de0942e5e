#include <csignal>

#include "ir/support/diagnostic.h"
#include "ir/support/spelling.h"
#include "tools/cli/commands.h"
#include "tools/cli/console.h"

namespace deckfn::cli {
namespace {

void refuse_unknown_command(CLI::App& app, std::string_view word) {
  std::vector<std::string> names;
  for (const CLI::App* command : app.get_subcommands({})) names.push_back(command->get_name());
  if (word.starts_with('-') || std::ranges::find(names, word) != names.end()) return;
  wrong_call(fmt::format("there is no command {}: the commands are {}{}", ir::quote(word), ir::join(names),
                         ir::suggestion(word, names)));
}

int run_command(int argc, char** argv) {
  CLI::App app("Compiles the functions of a simulation input deck to vectorised native code.", "deckfn");
  app.set_version_flag("--version", std::string("deckfn ") + deckfn_version());
  app.require_subcommand(1);
  app.footer(
      "Each command has its own --help. Exit status: 0 success, 1 a fault in the input, 2 a wrong call.");
  for (const auto add : {
           add_list,
           add_check,
           add_eval,
           add_dump,
           add_emit,
           add_prepare,
           add_plot,
           add_run,
       }) {
    add(app);
  }
  if (argc < 2) throw Failure(exit_wrong_call, app.help());
  refuse_unknown_command(app, argv[1]);
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    if (app.exit(error) != 0) return exit_wrong_call;
  }
  flush_results();
  return 0;
}

}  // namespace
}  // namespace deckfn::cli

int main(int argc, char** argv) {
  using namespace deckfn::cli;
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    return run_command(argc, argv);
  } catch (const Failure& failure) {
    if (*failure.what() != '\0') print_message(failure.what());
    return failure.exit_code;
  } catch (const deckfn::ir::Error& error) {
    print_message(error.what());
  } catch (const std::bad_alloc&) {
    print_message("error: there is not enough memory");
  } catch (const std::exception& error) {
    std::fprintf(stderr, "error: %s\n", error.what());
  }
  return exit_bad_input;
}
