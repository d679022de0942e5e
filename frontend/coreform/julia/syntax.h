#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "ir/support/source.h"

namespace deckfn::frontend::julia {

/// Each form is followed by the children that it has. An operator is the `name` of a built-in function.
/// A pattern is a name, an index, or a tuple of patterns.
enum class Form : std::uint8_t {
  literal,
  string,
  interpolation,  ///< what is in each `$( )`: a string whose text is not worked out
  symbol,
  character,
  name,
  colon,          ///< a whole dimension, in an index
  last_index,     ///< `end`, in an index
  chain,          ///< operand, operator, operand, ...: from left to right
  comparison,     ///< the same
  logic,          ///< the same, with `&&` or with `||`
  range,          ///< first, [step], last
  call,           ///< function, arguments...
  pair,           ///< name, value: a keyword argument or a named tuple's member
  splat,          ///< collection
  index,          ///< collection, indices...
  view,           ///< the same, under `@view` or `@views`
  field,          ///< named tuple or package
  adjoint,        ///< array
  annotated,      ///< value, type
  curly,          ///< type, parameters...
  where,          ///< value, type variables...
  tuple,          ///< items...
  vector,         ///< items...
  rows,           ///< rows...
  row,            ///< items...
  typed_array,    ///< type, array
  comprehension,  ///< clauses and filters..., element
  generator,      ///< the same
  clause,         ///< pattern, collection, pattern, collection, ...; opens a scope
  filter,         ///< condition
  assignment,     ///< pattern, value, [operator]
  definition,     ///< name, function
  extension,      ///< name, function: a method for a function of a package
  import,         ///< name: a definition of it is now an extension
  opaque,         ///< name, unsupported: defines a name whose use is that error
  function,       ///< parameters..., type variables..., body; opens a scope
  parameter,      ///< pattern or a splat of one, [default]
  type_variable,  ///< name, [upper bound]
  block,          ///< statements...
  branch,         ///< condition, value, condition, value, ..., [value]
  loop,           ///< clauses..., body
  while_loop,     ///< condition, body; opens a scope
  let,            ///< [pattern, value], body; opens a scope
  local,          ///< a pattern or an assignment
  global,         ///< the same
  return_value,   ///< [value]
  break_loop,
  continue_loop,
  assertion,    ///< condition
  printing,     ///< what is printed or logged...
  unsupported,  ///< an error only if it is reached; the text is the message
};

struct Syntax {
  static constexpr std::uint32_t global = UINT32_MAX;

  Form form = Form::block;
  ir::Span span = {};
  std::vector<Syntax> children = {};
  std::string text = {};
  bool dotted = false;
  /// For an item of a list in `( )`.
  bool after_semicolon = false;
  /// A literal's value; an Int has both.
  double real = 0;
  std::optional<std::int64_t> integer = {};
  /// For a name, how many scopes out its variable is, and its number there.
  std::uint32_t scopes_out = global;
  std::uint32_t slot = 0;
  /// For a form that opens a scope.
  std::uint32_t variable_count = 0;

  [[nodiscard]] const Syntax& operator[](std::size_t child) const { return children[child]; }
  [[nodiscard]] std::size_t size() const { return children.size(); }
};

/// `'text' is outside the Julia subset`, for the text at `span`.
[[nodiscard]] Syntax outside_subset(const ir::Span& span);

/// Gives a block of the top-level statements.
[[nodiscard]] Syntax parse(const ir::SourcePtr& source);

}  // namespace deckfn::frontend::julia
