#pragma once

#include <span>

#include "frontend/coreform/julia/syntax.h"

/// What the syntax of a function says about its parameters.
namespace deckfn::frontend::julia {

/// How many positional arguments a method takes.
struct Arity {
  std::size_t fewest = 0;
  /// SIZE_MAX if the last parameter gathers the rest.
  std::size_t most = 0;
};

[[nodiscard]] Arity arity_of(const Syntax& function);
/// The positional ones, and then the keywords.
[[nodiscard]] std::span<const Syntax> parameters_of(const Syntax& function);
[[nodiscard]] inline bool gathers(const Syntax& parameter) { return parameter[0].form == Form::splat; }

}  // namespace deckfn::frontend::julia
