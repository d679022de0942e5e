#pragma once

#include <string>
#include <string_view>

#include "tools/plot/colours.h"

namespace deckfn::plot {

/// A PNG image as a `data:` URI. `pixels` has a byte for each, row by row from the top: an index into
/// `palette`.
[[nodiscard]] std::string png_uri(std::string_view pixels, std::size_t width,
                                  std::span<const Colour> palette);

}  // namespace deckfn::plot
