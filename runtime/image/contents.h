#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "ir/external.h"
#include "runtime/core/catalogue.h"

/// What an emitted file says of itself. docs/emitted-format.md specifies it, and version 1 never changes.
namespace deckfn::runtime::image {

using Indices = std::vector<std::size_t>;

/// A routine that takes all of its function's inputs, and gives all of its components.
struct Entry {
  /// Its place in the file's table of routines.
  std::size_t slot = 0;
  /// The inputs that it reads once a call, sorted.
  Indices uniform;
  /// Its own checks and externals, as places in its function's lists.
  Indices checks;
  Indices externals;
};

/// A form, compiled for one instruction set.
struct Code {
  Entry point;
  /// The first serves every call. The others are faster where more inputs are uniform.
  std::vector<Entry> batches;
};

/// A function's value, or one of its derivatives.
struct Form {
  /// The inputs that it is differentiated by, sorted.
  Indices by;
  /// Why it could not be made. If this is not empty, the members below are.
  std::string refusal;
  /// The inputs that each component depends on.
  std::vector<Indices> component_inputs;
  /// For each of the file's instruction sets.
  std::vector<Code> code;
};

struct Function {
  /// Unless its status is DECKFN_OK, the function was left out, and the members below are empty.
  Description description;
  /// The inputs that its checks depend on.
  Indices checked_inputs;
  std::vector<CheckText> checks;
  std::vector<ir::External> externals;
  /// The value comes first.
  std::vector<Form> forms;
};

struct Contents {
  /// The version of deckfn that wrote it.
  std::string producer;
  std::string dialect;
  /// By name, so that a later release can add one that this one passes over.
  std::vector<std::string> targets;
  std::size_t slot_count = 0;
  std::vector<ir::Diagnostic> diagnostics;
  /// The names of the deck's other functions.
  std::vector<std::string> unchosen;
  std::vector<Function> functions;
};

[[nodiscard]] std::string encode(Contents contents);

/// Checks every index, so that its users need not.
[[nodiscard]] Contents decode(std::string_view bytes);

/// Which inputs a form's entries read.
[[nodiscard]] std::vector<bool> inputs_read(const Function& function, const Form& form);

}  // namespace deckfn::runtime::image
