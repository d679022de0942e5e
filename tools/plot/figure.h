#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tools/plot/samples.h"

/// Plots: values ─► samples ─► Figure ─► scales ─► the terminal, or SVG.
namespace deckfn::plot {

/// What a picture shows, whatever it is drawn on. Its texts may hold any bytes.
struct Figure {
  std::string title;
  /// Lines under the title.
  std::vector<std::string> notes;
  std::string value_name;
  /// The horizontal one, and for heat maps the vertical one.
  std::vector<Sweep> sweeps;
  /// One for each curve or heat map.
  std::vector<std::string> names;
  std::vector<Curve> curves;
  std::vector<HeatMap> heat_maps;
  /// The values to show. By default, all that are finite.
  std::optional<Range> value_range;

  /// The vertical axis of the curves, with that part of it to spare at each end.
  [[nodiscard]] Scale curve_scale(double margin) const;
};

/// Valid UTF-8 with no control characters, cut to `most_characters`. It is safe in XML once escaped.
[[nodiscard]] std::string displayable(std::string_view text, std::size_t most_characters);

}  // namespace deckfn::plot
