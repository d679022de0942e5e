#pragma once

#include <span>

#include "ir/value.h"

namespace deckfn::frontend::fourc {

/// 4C's Fourier interpolation of the points, at `tau`. It is a sum of cosines and sines, which unlike 4C's
/// own quotient form is smooth at the nodes.
[[nodiscard]] ir::Value fourier_series(std::span<const double> times, std::span<const double> values,
                                       ir::Value tau);

}  // namespace deckfn::frontend::fourc
