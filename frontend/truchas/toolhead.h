#pragma once

#include "frontend/truchas/namelist.h"

namespace deckfn::frontend::truchas {

/// What a TOOLHEAD group says.
struct Toolhead {
  const Group* toolpath = nullptr;
  /// Of length 1.
  Triple direction = {};
  /// Not above 0 for a laser that does not fade.
  double time_constant = 0;
  /// The c of the profile exp(-r^2 / c) / (pi c).
  double spread = 0;
  /// Null if `power` holds.
  const Group* power_function = nullptr;
  double power = 0;
  ir::Span power_place;
};

/// Finds the groups that it refers to, but does not read them.
[[nodiscard]] Toolhead read_toolhead(const Group& group, const Outline& outline);

/// Whether it gives a Gaussian beam a power function, which the solver cannot run.
[[nodiscard]] bool aborts_solver(const Namelist& toolhead);

}  // namespace deckfn::frontend::truchas
