#pragma once

#include <cstddef>

namespace deckfn::limits {

/// In one picture.
inline constexpr std::size_t plotted_components = 12;
/// A longer sweep is reduced to the outline that it has in this many columns.
inline constexpr std::size_t curve_columns = 2048;
/// Along each side of a heat map. A cell shows the mean of its points.
inline constexpr std::size_t heat_map_cells = 512;

}  // namespace deckfn::limits
