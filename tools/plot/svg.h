#pragma once

#include <string>

#include "tools/plot/figure.h"

/// Each gives a whole SVG document, which refers to nothing outside itself.
namespace deckfn::plot {

/// All curves in one frame, with a legend.
[[nodiscard]] std::string curves_svg(const Figure& figure);

/// A frame and a colour bar for each heat map.
[[nodiscard]] std::string heat_maps_svg(const Figure& figure);

}  // namespace deckfn::plot
