#pragma once

#include "frontend/coreform/julia/machine.h"

/// The operators without dots, on numbers, arrays and `I`.
namespace deckfn::frontend::julia {

[[nodiscard]] Value plus(Machine& machine, const Value& a, const Value& b);
[[nodiscard]] Value minus(Machine& machine, const Value& a, const Value& b);
[[nodiscard]] Value negative(Machine& machine, const Value& a);
[[nodiscard]] Value times(Machine& machine, const Value& a, const Value& b);
[[nodiscard]] Value over(Machine& machine, const Value& a, const Value& b);
/// `a \ b`.
[[nodiscard]] Value solve(Machine& machine, const Value& a, const Value& b);
[[nodiscard]] Value raised(Machine& machine, const Value& a, const Value& b);

/// A view, as in Julia.
[[nodiscard]] Value transposed(Machine& machine, const Value& a);
[[nodiscard]] Value scaled_identity(Machine& machine, const Shape& shape, const Number& factor);
[[nodiscard]] Value inverse(Machine& machine, const Value& a);
[[nodiscard]] Number determinant(Machine& machine, const Value& a);
[[nodiscard]] Number trace(Machine& machine, const Value& a);
[[nodiscard]] Number dot_product(Machine& machine, const Value& a, const Value& b);
[[nodiscard]] Value cross_product(Machine& machine, const Value& a, const Value& b);
[[nodiscard]] Value kronecker_product(Machine& machine, const Value& a, const Value& b);
/// Of all the elements, whatever the shape. It overflows or underflows only if its result does.
[[nodiscard]] Number norm(Machine& machine, const Value& a, double order);

}  // namespace deckfn::frontend::julia
