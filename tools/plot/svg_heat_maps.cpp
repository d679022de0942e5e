#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "tools/plot/canvas.h"
#include "tools/plot/png.h"
#include "tools/plot/svg.h"

namespace deckfn::plot {
namespace {

constexpr double bar_gap = 14;
constexpr double bar_width = 14;

/// The size of each map. Two coordinates get the same scale, unless that leaves only a strip.
Frame map_size(const Figure& figure) {
  constexpr double narrowest = 0.3;
  const double longer = figure.heat_maps.size() == 1 ? 440 : 280;
  const auto length = [](const Sweep& sweep) { return sweep.cell_range().high - sweep.cell_range().low; };
  const bool spatial = std::ranges::all_of(figure.sweeps, [](const Sweep& sweep) {
    return sweep.name == "x" || sweep.name == "y" || sweep.name == "z";
  });
  const double shape =
      spatial ? std::clamp(static_cast<double>(length(figure.sweeps[1]) / length(figure.sweeps[0])),
                           narrowest, 1 / narrowest)
              : 0.75;
  return {0, 0, std::round(longer / std::max(shape, 1.0)), std::round(longer * std::min(shape, 1.0))};
}

/// Few cells get several pixels each, since some viewers blur an image that they enlarge.
std::string map_image(const HeatMap& map, const Shading& shading, const Frame& frame) {
  constexpr int levels = 255;
  const auto pixels_for = [](std::size_t cells, double length) {
    return cells * std::max<std::size_t>(1, static_cast<std::size_t>(length) / cells);
  };
  const std::size_t width = pixels_for(map.columns(), frame.width);
  const std::size_t height = pixels_for(map.rows(), frame.height);
  std::string pixels;
  for (std::size_t row = height; row-- > 0;) {
    for (std::size_t column = 0; column < width; ++column) {
      const Wide value = map.at(middle_of_part(column, width), middle_of_part(row, height));
      pixels +=
          static_cast<char>(std::isnan(value) ? levels : std::lround(shading.level(value) * (levels - 1)));
    }
  }
  std::vector<Colour> palette;
  for (int level = 0; level < levels; ++level) palette.push_back(shading.colour(level / (levels - 1.0)));
  palette.push_back(shading.blank);
  return fmt::format(
      R"(<image {} preserveAspectRatio="none" style="image-rendering:pixelated" xlink:href="{}"/>)",
      frame.attributes(), png_uri(pixels, width, palette));
}

void draw_colour_bar(Canvas& canvas, const Frame& beside, const Shading& shading, std::size_t number) {
  std::string stops;
  for (std::size_t i = 0; i < shading.stops.size(); ++i) {
    stops += fmt::format(R"(<stop offset="{:.4g}" stop-color="{}"/>)",
                         static_cast<double>(i) / static_cast<double>(shading.stops.size() - 1),
                         css_colour(shading.stops[i]));
  }
  const Frame bar{beside.x(1) + bar_gap, beside.top, bar_width, beside.height};
  canvas.add(fmt::format(R"(<linearGradient id="bar{}" x1="0" y1="1" x2="0" y2="0">{}</linearGradient>)",
                         number, stops));
  canvas.add(fmt::format(R"svg(<rect {} fill="url(#bar{})"/>)svg", bar.attributes(), number));
  canvas.bar_axis(bar, vertical_ticks(shading.scale, bar.height));
}

}  // namespace

std::string heat_maps_svg(const Figure& figure) {
  constexpr double name_height = 22;
  constexpr double label_margins = 22;
  constexpr double least_width = 480;
  const std::size_t count = figure.heat_maps.size();
  const std::size_t columns = count == 4 ? 2 : std::min<std::size_t>(count, 3);
  Frame frame = map_size(figure);
  const std::vector<Tick> across = horizontal_ticks(Scale(figure.sweeps[0].cell_range()), frame.width);
  const std::vector<Tick> up = vertical_ticks(Scale(figure.sweeps[1].cell_range()), frame.height);
  std::size_t bar_label = 0;
  for (const HeatMap& map : figure.heat_maps)
    bar_label = std::max(bar_label, longest_label(vertical_ticks(Shading(figure, map).scale, frame.height)));

  const double margin = Canvas::left_margin(up);
  const double panel_width =
      std::ceil(margin + frame.width + bar_gap + bar_width + Canvas::text_width(bar_label) + label_margins);
  const double panel_height = name_height + frame.height + Canvas::bottom_margin;
  const auto left_of = [&](std::size_t column) { return panel_width * static_cast<double>(column); };
  const auto top_of = [&](std::size_t row) {
    return Canvas::heading_height(figure) + (panel_height * static_cast<double>(row));
  };
  Canvas canvas(figure, margin, std::max(least_width, left_of(columns)),
                top_of((count + columns - 1) / columns));
  for (std::size_t i = 0; i < count; ++i) {
    frame.left = left_of(i % columns) + margin;
    frame.top = top_of(i / columns) + name_height;
    const Shading shading(figure, figure.heat_maps[i]);
    canvas.text(frame.x(0.5), frame.top - (name_height / 2), figure.names[i], frame.width,
                R"( text-anchor="middle")");
    canvas.add(map_image(figure.heat_maps[i], shading, frame));
    canvas.axes(frame, across, figure.sweeps[0].name, up, figure.sweeps[1].name);
    draw_colour_bar(canvas, frame, shading, i);
  }
  return canvas.finish();
}

}  // namespace deckfn::plot
