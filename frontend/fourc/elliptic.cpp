#include "frontend/fourc/elliptic.h"

#include <cmath>
#include <numbers>

namespace deckfn::frontend::fourc {
namespace {

/// Bulirsch's general integral, of (a cos² + b sin²) / ((cos² + p sin²) sqrt(cos² + (1 - m) sin²)) over a
/// quarter turn. Each step is a Gauss transformation, which keeps its value and squares the distance from m =
/// 0.
ir::Value general_integral(ir::Value one_less_m, ir::Value p, ir::Value a, ir::Value b, int steps) {
  ir::Value geometric = sqrt(one_less_m);
  ir::Value arithmetic = 1;
  p = sqrt(p);
  b = b / p;
  for (int step = 0; step < steps; ++step) {
    const ir::Value product = geometric * arithmetic;
    const ir::Value ratio = product / p;
    const ir::Value next_a = a + b / p;
    b = 2 * (b + a * ratio);
    a = next_a;
    p = p + ratio;
    arithmetic = arithmetic + geometric;
    geometric = 2 * sqrt(product);
  }
  return std::numbers::pi / 2 * (b + a * arithmetic) / (arithmetic * (arithmetic + p));
}

}  // namespace

Elliptic elliptic_integrals(ir::Value one_less_m) {
  constexpr int steps = 9;
  const ir::Value k = general_integral(one_less_m, 1, 1, 1, steps);
  const ir::Value d = general_integral(one_less_m, 1, 0, 1, steps);
  return {select(equal(one_less_m, 0), HUGE_VAL, k), k - (1 - one_less_m) * d, d};
}

ir::Value elliptic_pi(ir::Value n, ir::Value one_less_m) {
  constexpr int steps = 7;
  return general_integral(one_less_m, 1 - n, 1, 1, steps);
}

}  // namespace deckfn::frontend::fourc
