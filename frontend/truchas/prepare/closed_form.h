#pragma once

#include "frontend/truchas/prepare/prepare.h"
#include "frontend/truchas/uses.h"

namespace deckfn::frontend::truchas {

/// For a site that takes no library: the variables of a polynomial that equals the function, or else of a
/// table. Input i stands at `places[i]` in `v`. It says what it wrote in `notes`.
[[nodiscard]] std::string closed_form(const Lowered& lowered, std::span<const std::size_t> places,
                                      const UseSite& site, const PrepareRequest& request,
                                      std::vector<ir::Diagnostic>& notes);

}  // namespace deckfn::frontend::truchas
