#pragma once

#include <cmath>

#include "ir/op.h"

namespace deckfn::ir::math {

/// The libm function that has the operation's name, for the few arguments or targets that ir/math leaves to
/// it. Kernels and the interpreter call the same one.
struct LibmFunction {
  double (*unary)(double) = nullptr;
  double (*binary)(double, double) = nullptr;
  double (*ternary)(double, double, double) = nullptr;
};

inline LibmFunction libm_function(Op op) {
  switch (op) {
    case Op::sin: return {.unary = ::sin};
    case Op::cos: return {.unary = ::cos};
    case Op::tan: return {.unary = ::tan};
    case Op::fmod: return {.binary = ::fmod};
    case Op::hypot: return {.binary = ::hypot};
    case Op::fma: return {.ternary = ::fma};
    default: return {};
  }
}

}  // namespace deckfn::ir::math
