#pragma once

#include <functional>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "frontend/shared/deck.h"

/// From a deck with formulas to one that the solver runs:
///
///     each use ─► its function, in the deck or another ─► the group as it is, a library's symbol, or a
///     closed form
///              ─► edits of the deck's bytes
namespace deckfn::frontend::truchas {

/// A function that the library must have.
struct LibraryFunction {
  Definition definition;
  /// The input at each place of `v`; empty where it reads none.
  std::vector<std::string> arguments;
  bool is_vector = false;
};

struct PrepareRequest {
  std::string path;
  std::string_view bytes;
  /// The decks that define the names that this one lacks.
  std::span<const Deck> others;
  /// Those of tables, by function. That of "" serves the rest.
  std::map<std::string, std::pair<double, double>> ranges;
  /// As the solver is to find it.
  std::string library_path;

  /// The first output, with every input set to each value in turn.
  std::function<std::vector<double>(const ir::Function&, const std::vector<double>&)> sample;
  /// Compiles the library, and returns each function's symbol. It is not called for no functions.
  std::function<std::vector<std::string>(const std::vector<LibraryFunction>&)> compile;
};

struct Prepared {
  std::string bytes;
  /// Warnings, and a note on each change.
  std::vector<ir::Diagnostic> diagnostics;
  /// The libraries that the deck itself names.
  std::vector<std::string> libraries;
};

[[nodiscard]] Prepared prepare(const PrepareRequest& request);

}  // namespace deckfn::frontend::truchas
