#pragma once

#include "frontend/shared/deck.h"
#include "frontend/truchas/namelist.h"

namespace deckfn::frontend::truchas {

/// The type `toolhead-laser`. Its path becomes tables with one search by t, so the code is the same for any
/// length of path, and all but the beam's profile is computed once a call when t is uniform.
[[nodiscard]] Lowered lower_laser(const Namelist& namelist, const Outline& outline,
                                  ir::Diagnostics& diagnostics);

}  // namespace deckfn::frontend::truchas
