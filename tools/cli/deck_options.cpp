#include "tools/cli/deck_options.h"

#include "tools/cli/console.h"

namespace deckfn::cli {
namespace {

void add_dialect_flag(CLI::App& command, std::string& dialect) {
  command.add_option("--dialect", dialect, "The deck's dialect, such as 4c; by default its content tells");
}

void add_fast_flag(CLI::App& command, bool& fast) {
  command.add_flag("--fast", fast, "Let + - * / be fused and reordered");
}

void add_flags_that_allow_code(CLI::App& command, DeckOptions& options) {
  options.allow_code = true;
  add_dialect_flag(command, options.dialect);
  command.add_flag_callback(
      "--no-code", [&options] { options.allow_code = false; },
      "Never load a library or run a script that the deck is or names");
}

}  // namespace

void DeckOptions::add_reading_flags(CLI::App& command, const std::string& use_of_code) {
  add_dialect_flag(command, dialect);
  CLI::Option* flag = command.add_flag("--allow-code,!--no-code", allow_code, use_of_code);
  if (use_of_code.empty()) flag->group("");
}

void DeckOptions::add_running_flags(CLI::App& command) {
  add_flags_that_allow_code(command, *this);
  command.add_option("--cache", cache,
                     "Keep compiled kernels in this folder; by default, in $DECKFN_CACHE if it is set");
}

void DeckOptions::add_emitting_flags(CLI::App& command) {
  add_flags_that_allow_code(command, *this);
  add_fast_flag(command, fast);
}

void DeckOptions::add_code_generation_flags(CLI::App& command) {
  command.add_option("--cpu", cpu, "The instruction set: native, avx512, avx2, sse2, neon or baseline");
  add_fast_flag(command, fast);
}

void DeckOptions::add_engine_flag(CLI::App& command) {
  command.add_option("--engine", engine,
                     "jit compiles at once, tape never, and auto (the default) once that pays");
}

void DeckOptions::add_formula_flag(CLI::App& command) {
  CLI::Option* flag =
      command
          .add_option("-e,--formula", formula, "A formula, such as 'max(x, 0)*exp(-t)', in place of a deck")
          ->excludes("DECK")
          ->excludes("--dialect");
  CLI::Option* function = command.get_option_no_throw("FUNCTION");
  // All options are read before any is checked for being there.
  flag->each([deck = command.get_option("DECK"), function](const std::string&) {
    deck->required(false);
    if (function) function->required(false);
  });
}

OptionsHandle DeckOptions::handle() const {
  deckfn_options* created = nullptr;
  require_ok(deckfn_options_create(&created));
  OptionsHandle options(created, &deckfn_options_free);
  require_ok(deckfn_options_set_dialect(created, formula ? "formula" : dialect.c_str()));
  require_ok(deckfn_options_set_cpu(created, cpu.c_str()));
  require_ok(deckfn_options_set_engine(created, engine.c_str()));
  require_ok(deckfn_options_set_fast(created, fast ? 1 : 0));
  require_ok(deckfn_options_set_require_finite(created, require_finite ? 1 : 0));
  require_ok(deckfn_options_set_allow_code(created, allow_code ? 1 : 0));
  require_ok(deckfn_options_set_cache(created, cache ? cache->c_str() : nullptr));
  return options;
}

DeckHandle DeckOptions::open(const std::string& path) const {
  deckfn_deck* deck = nullptr;
  require_ok(formula
                 ? deckfn_open_memory(formula->data(), formula->size(), "<formula>", handle().get(), &deck)
                 : deckfn_open(path.c_str(), handle().get(), &deck));
  return {deck, &deckfn_close};
}

const deckfn_function_info& describe(const deckfn_deck& deck, const std::string& function) {
  const deckfn_function_info* info = nullptr;
  require_ok(deckfn_describe(&deck, function.c_str(), &info));
  return *info;
}

const deckfn_function_info& describe_sound(const deckfn_deck& deck, const std::string& function) {
  const deckfn_function_info& info = describe(deck, function);
  if (info.status == DECKFN_OK) return info;
  print_messages(info.diagnostics);
  throw Failure(exit_bad_input, "");
}

std::string output_list(const std::string& derivative) {
  if (derivative.find_first_of("()") != std::string::npos)
    wrong_call("--derivative takes names with commas between them, such as t,t");
  return derivative.empty() ? "f" : "d(" + derivative + ")";
}

}  // namespace deckfn::cli
