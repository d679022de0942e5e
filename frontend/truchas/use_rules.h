#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "frontend/truchas/schema.h"

/// The variables with which a Truchas deck names a function, and what the solver passes there.
namespace deckfn::frontend::truchas {

/// What the solver does with a function besides calling it. It does that by the function's type.
enum class Handling : std::uint8_t {
  calls,
  scales,      ///< it takes only a polynomial or a table
  integrates,  ///< only a linear table, or a polynomial in one variable without a 1/T term
};

/// The first three members are patterns for `fits`, in lower case.
struct UseRule {
  std::string_view group;
  std::string_view variable;
  /// The values of the group's `type` with which the variable is read.
  std::string_view type;
  /// The entries of `v`. `state` is T if heat is transported, and then c1 ... cn if species are.
  std::string_view arguments;
  GroupKind kind = GroupKind::function;
  /// How many the solver reads; 0 if that is not known.
  std::size_t components = 1;
  Handling handling = Handling::calls;
};

[[nodiscard]] std::span<const UseRule> use_rules();

}  // namespace deckfn::frontend::truchas
