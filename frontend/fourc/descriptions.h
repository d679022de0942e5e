#pragma once

#include <span>

#include "frontend/fourc/expression.h"
#include "frontend/shared/tree.h"
#include "ir/support/diagnostic.h"
#include "ir/value.h"

namespace deckfn::frontend::fourc {

/// The value at `tau` of the DESCRIPTION that `segment` numbers. Faults go to `diagnostics`.
///
/// Descriptions that differ only in their numbers become one expression that looks those numbers up, with the
/// same bits. So a generated curve of thousands of segments costs about as much as one of them.
[[nodiscard]] ir::Value chosen_description(ir::Graph& graph, std::span<const Tree* const> descriptions,
                                           ir::Value segment, ir::Value tau, FlatPower flat,
                                           ir::Diagnostics& diagnostics);

}  // namespace deckfn::frontend::fourc
