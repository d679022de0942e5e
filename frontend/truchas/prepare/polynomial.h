#pragma once

#include <optional>
#include <span>
#include <string>

#include "ir/function.h"

namespace deckfn::frontend::truchas {

/// The variables of a FUNCTION of type `polynomial` that equals the first output, if the solver has room for
/// one. Input i stands at `places[i]` in `v`. To be `integrable` it may read only v1, and have no 1/v1 term.
[[nodiscard]] std::optional<std::string> polynomial_variables(const ir::Function& function,
                                                              std::span<const std::size_t> places,
                                                              bool integrable);

}  // namespace deckfn::frontend::truchas
