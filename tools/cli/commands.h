#pragma once

#include <CLI/CLI.hpp>

/// Each subcommand adds its options and a callback. A callback ends a failed run by throwing a Failure.
/// The command: arguments ─► a subcommand ─► the C ABI ─► console, which prints and picks the exit code.
namespace deckfn::cli {

void add_list(CLI::App& app);
void add_check(CLI::App& app);
void add_eval(CLI::App& app);
void add_dump(CLI::App& app);
void add_emit(CLI::App& app);
void add_prepare(CLI::App& app);
void add_plot(CLI::App& app);
void add_run(CLI::App& app);

}  // namespace deckfn::cli
