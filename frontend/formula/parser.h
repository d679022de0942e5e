#pragma once

#include "frontend/formula/lexer.h"
#include "frontend/formula/names.h"
#include "ir/support/diagnostic.h"

namespace deckfn::frontend::formula {

/// A function with an output for each component. Warnings go to `diagnostics`.
[[nodiscard]] ir::Function parse(const Text& text, const Constants& constants, ir::Diagnostics& diagnostics);

}  // namespace deckfn::frontend::formula
