#pragma once

#include "frontend/shared/deck.h"
#include "frontend/truchas/namelist.h"

/// The function types that are one closed formula.
namespace deckfn::frontend::truchas {

[[nodiscard]] Lowered lower_polynomial(const Namelist& namelist);
[[nodiscard]] Lowered lower_smooth_step(const Namelist& namelist);
[[nodiscard]] Lowered lower_radial_flow(const Namelist& namelist);
/// deckfn's own type, which the solver gets through `prepare`.
[[nodiscard]] Lowered lower_formula(const Namelist& namelist, ir::Diagnostics& diagnostics);

}  // namespace deckfn::frontend::truchas
