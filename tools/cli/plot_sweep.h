#pragma once

#include <vector>

#include "tools/cli/deck_options.h"
#include "tools/cli/sweep.h"

/// Where `plot` samples a function.
namespace deckfn::cli {

/// Adds the sweep for a call that has none: over the run's times, or else over the function's tables.
/// Returns whether it is the run's.
bool add_default_sweep(const deckfn_deck& deck, const deckfn_function_info& function,
                       std::vector<Axis>& axes);

/// The values that a curve needs besides those of `sweep`, in its direction: on, beside and between the
/// knots.
[[nodiscard]] std::vector<double> knot_samples(const deckfn_deck& deck, const deckfn_function_info& function,
                                               const Axis& sweep);

}  // namespace deckfn::cli
