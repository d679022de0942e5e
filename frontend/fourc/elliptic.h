#pragma once

#include "ir/value.h"

/// The complete elliptic integrals, by a fixed number of steps of the arithmetic-geometric mean.
/// Each takes 1 - m for the parameter m, since that keeps its digits near the singularity.
namespace deckfn::frontend::fourc {

struct Elliptic {
  ir::Value k;
  ir::Value e;
  /// (K - E)/m, without the cancellation.
  ir::Value d;
};

/// Right to rounding for 1 - m from 1e-32 to 1. K is infinite at 0.
[[nodiscard]] Elliptic elliptic_integrals(ir::Value one_less_m);

/// The third kind, for 1 - m from 1e-6 to 1 and n below 1.
[[nodiscard]] ir::Value elliptic_pi(ir::Value n, ir::Value one_less_m);

}  // namespace deckfn::frontend::fourc
