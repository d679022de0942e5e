#pragma once

#include <deckfn.h>

#include <CLI/CLI.hpp>
#include <memory>
#include <optional>
#include <string>

namespace deckfn::cli {

using OptionsHandle = std::unique_ptr<deckfn_options, decltype(&deckfn_options_free)>;
using DeckHandle = std::unique_ptr<deckfn_deck, decltype(&deckfn_close)>;
using KernelHandle = std::unique_ptr<deckfn_kernel, decltype(&deckfn_kernel_free)>;

/// The flags that say how a deck is opened.
struct DeckOptions {
  std::string dialect;
  /// It stands for the deck.
  std::optional<std::string> formula;
  std::string cpu = "native";
  std::string engine = "auto";
  bool fast = false;
  bool require_finite = false;
  bool allow_code = false;
  std::optional<std::string> cache;

  /// For a command that only reads a deck. The help shows `--allow-code` if the command has a use for it.
  void add_reading_flags(CLI::App& command, const std::string& use_of_code = {});
  /// For a command that evaluates.
  void add_running_flags(CLI::App& command);
  /// For a command that compiles ahead of time.
  void add_emitting_flags(CLI::App& command);
  void add_code_generation_flags(CLI::App& command);
  void add_engine_flag(CLI::App& command);
  /// Makes the command's DECK, and its FUNCTION if it has one, give way to -e. Call it after adding those.
  void add_formula_flag(CLI::App& command);

  [[nodiscard]] OptionsHandle handle() const;
  [[nodiscard]] DeckHandle open(const std::string& path) const;
};

[[nodiscard]] const deckfn_function_info& describe(const deckfn_deck& deck, const std::string& function);

/// The same, but a function with a fault in it is a Failure.
[[nodiscard]] const deckfn_function_info& describe_sound(const deckfn_deck& deck,
                                                         const std::string& function);

/// The output list for a --derivative flag: `f`, or `d(t,t)`.
[[nodiscard]] std::string output_list(const std::string& derivative);

}  // namespace deckfn::cli
