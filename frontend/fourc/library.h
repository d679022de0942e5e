#pragma once

#include "frontend/shared/deck.h"
#include "frontend/shared/tree.h"

/// 4C's library functions, each from its group of keys.
namespace deckfn::frontend::fourc {

[[nodiscard]] Lowered lower_polynomial(const Tree& group);

/// `deck_file` is the file that names the CSV file.
[[nodiscard]] Lowered lower_spline(const Tree& group, const std::string& deck_file,
                                   ir::Diagnostics& diagnostics);

}  // namespace deckfn::frontend::fourc
