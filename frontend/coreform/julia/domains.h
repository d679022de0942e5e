#pragma once

#include "frontend/coreform/julia/machine.h"

/// Where Julia's maths functions throw. Their NaN alone would not do, since a comparison swallows it.
namespace deckfn::frontend::julia {

/// Does nothing for a function that takes every number.
void require_domain(Machine& machine, std::string_view function, ir::Value x);
/// For `div`, `rem` and their kin.
void require_divisor(Machine& machine, const Number& dividend, const Number& divisor);
void require_real_power(Machine& machine, ir::Value base, ir::Value exponent);

}  // namespace deckfn::frontend::julia
