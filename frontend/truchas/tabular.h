#pragma once

#include "frontend/shared/deck.h"
#include "frontend/truchas/namelist.h"

namespace deckfn::frontend::truchas {

/// The type `tabular`, of a FUNCTION or a VFUNCTION.
[[nodiscard]] Lowered lower_tabular(const Namelist& namelist);

}  // namespace deckfn::frontend::truchas
