#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "ir/external.h"
#include "runtime/core/catalogue.h"
#include "runtime/image/envelope.h"

/// What an emitted file says of itself. docs/emitted-format.md specifies it, and no released version ever
/// changes.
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
  /// The words of its context, as the file holds them. Version 1 has none.
  std::size_t context_words = 0;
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

/// Several forms in routines that share their work. Its components are those of each form in turn.
struct JointForm {
  /// Places among the function's forms.
  Indices forms;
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
  std::vector<JointForm> joint_forms;
};

struct Contents {
  /// Of the format. It is stored in the note, ahead of the rest.
  std::uint32_t version = format_version;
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
[[nodiscard]] Contents decode(const Unsealed& file);

/// Which inputs the entries of those forms read.
[[nodiscard]] std::vector<bool> inputs_read(const Function& function, const Indices& forms);

}  // namespace deckfn::runtime::image
