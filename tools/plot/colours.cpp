#include "tools/plot/colours.h"

#include <algorithm>
#include <cmath>

namespace deckfn::plot {
namespace {

constexpr std::array<Colour, 7> dark_to_light = {{{34, 20, 84},
                                                  {48, 68, 140},
                                                  {38, 114, 152},
                                                  {36, 156, 140},
                                                  {98, 194, 110},
                                                  {184, 220, 78},
                                                  {252, 240, 120}}};
constexpr std::array<Colour, 7> blue_to_red = {{{20, 60, 130},
                                                {62, 128, 192},
                                                {158, 196, 226},
                                                {248, 247, 244},
                                                {244, 178, 144},
                                                {212, 92, 70},
                                                {136, 20, 36}}};

/// Centred on 0, if the values go well to both sides of it.
std::optional<Range> balanced_range(const Figure& figure, const HeatMap& map) {
  const Range range = figure.value_range.value_or(map.range());
  const Wide reach = std::max(-range.low, range.high);
  const Wide least = figure.value_range ? reach : reach / 4;
  if (reach <= 0 || std::min(-range.low, range.high) < least) return std::nullopt;
  return Range{-reach, reach};
}

}  // namespace

Shading::Shading(const Figure& figure, const HeatMap& map)
    : scale(figure.value_range.value_or(map.range())), stops(dark_to_light) {
  if (const std::optional<Range> balanced = balanced_range(figure, map)) {
    scale = Scale(*balanced);
    stops = blue_to_red;
    blank = {150, 150, 150};
  }
}

double Shading::level(Wide value) const { return std::clamp(scale.position(value), 0.0, 1.0); }

Colour Shading::colour(double level) const {
  const double place = level * static_cast<double>(stops.size() - 1);
  const std::size_t below = std::min(static_cast<std::size_t>(place), stops.size() - 2);
  Colour mixed{};
  for (std::size_t i = 0; i < mixed.size(); ++i) {
    mixed[i] = static_cast<std::uint8_t>(
        std::lround(std::lerp(stops[below][i], stops[below + 1][i], place - static_cast<double>(below))));
  }
  return mixed;
}

}  // namespace deckfn::plot
