#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "tools/plot/figure.h"

namespace deckfn::plot {

using Colour = std::array<std::uint8_t, 3>;

/// Curves take these in turn.
inline constexpr std::array<Colour, 6> curve_colours = {
    {{24, 108, 196}, {226, 110, 20}, {20, 150, 110}, {190, 60, 140}, {130, 100, 220}, {140, 130, 40}}};

/// How one heat map turns values into colours.
struct Shading {
  Shading(const Figure& figure, const HeatMap& map);

  /// From 0 to 1, for a value that is not NaN.
  [[nodiscard]] double level(Wide value) const;
  [[nodiscard]] Colour colour(double level) const;

  Scale scale;
  /// Evenly spaced. They run from dark to light or, for values of both signs, from blue through 0 to red.
  std::span<const Colour> stops;
  /// For a cell with no finite value: a grey that the stops do not come near.
  Colour blank = {232, 234, 237};
};

}  // namespace deckfn::plot
