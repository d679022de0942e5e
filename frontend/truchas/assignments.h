#pragma once

#include <vector>

#include "frontend/truchas/namelist.h"

namespace deckfn::frontend::truchas {

/// Applies a group's assignments in order, as a Fortran `read` would. Gives a setting for each variable
/// of `variables_of`, or throws the faults of all the assignments.
[[nodiscard]] std::vector<Setting> read_assignments(const Group& group);

}  // namespace deckfn::frontend::truchas
