#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "frontend/shared/survey.h"
#include "ir/function.h"
#include "ir/support/diagnostic.h"

/// From a deck's text to the IR:
///
///     RawFile ─► a dialect's read ─► Deck, with a Definition for each function ─► lower ─► ir::Function
namespace deckfn::frontend {

/// What lowering may ask of its caller, and where it leaves warnings.
struct Lowering {
  /// The caller's input list; empty when a function is only described. Only a function whose deck does
  /// not give the number of its inputs looks at it.
  std::vector<std::string> offered_inputs;
  ir::Diagnostics diagnostics;
};

struct Lowered {
  ir::Function function;
  /// In the deck's words, such as `SYMBOLIC_FUNCTION_OF_TIME`.
  std::string kind;
  /// What each component means, where the dialect says.
  std::vector<std::string> component_names = {};
  /// Whether it takes v1 … vn for whatever n the caller offers.
  bool takes_any_inputs = false;
  /// The input that its tables run over, with their first and last knot.
  struct Extent {
    std::string input;
    double from = 0;
    double to = 0;
  };
  std::optional<Extent> extent = {};
};

/// A function of a deck. Opening only finds it: it is read when it is asked for, so that a fault in one
/// function stops no other.
struct Definition {
  std::string name;
  ir::Span span;
  /// Throws ir::Error. It changes no shared state, and runs none of the deck's code.
  std::function<Lowered(Lowering&)> lower;
};

struct Deck {
  std::string path;
  std::string dialect;
  std::vector<Definition> definitions;
  /// Faults and warnings that belong to no function, and stop none.
  std::vector<ir::Diagnostic> diagnostics;
  /// Throws a better error than "no such function" for a name that the dialect knows something about.
  std::function<void(const std::string& name)> explain_missing;
  /// Reads where the deck uses its functions, in the dialects that know. Nothing else calls it.
  std::function<Survey(const Deck& deck, const SurveyRequest& request)> survey;
};

/// Lowers `definition`, naming it in the result and in any error.
[[nodiscard]] Lowered lower(const Definition& definition, Lowering& lowering);

}  // namespace deckfn::frontend
