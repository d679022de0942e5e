#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "ir/support/spelling.h"
#include "tools/plot/canvas.h"
#include "tools/plot/svg.h"

namespace deckfn::plot {
namespace {

struct Pixel {
  double x;
  double y;
};

/// Path data for a line that runs to one side. A point is left out if the line passes it closely anyway.
std::string path_through(const std::vector<Pixel>& points) {
  constexpr double tolerance = 0.05;
  Pixel anchor = points.front();
  std::string path = fmt::format("M{:.2f} {:.2f}", anchor.x, anchor.y);
  // The slopes from the anchor that pass every point since.
  double least = -HUGE_VAL;
  double most = HUGE_VAL;
  const auto slope_to = [&](const Pixel& point, double offset) {
    return (point.y + offset - anchor.y) / std::abs(point.x - anchor.x);
  };
  for (std::size_t i = 1; i + 1 < points.size(); ++i) {
    least = std::max(least, slope_to(points[i], -tolerance));
    most = std::min(most, slope_to(points[i], tolerance));
    const double next = slope_to(points[i + 1], 0);
    if (std::isfinite(next) && next >= least && next <= most) continue;
    anchor = points[i];
    path += fmt::format("L{:.2f} {:.2f}", anchor.x, anchor.y);
    least = -HUGE_VAL;
    most = HUGE_VAL;
  }
  // For a lone point this has no length, and its round ends make a dot.
  return path + fmt::format("L{:.2f} {:.2f}", points.back().x, points.back().y);
}

std::string curve_style(std::size_t index) {
  return fmt::format(
      R"(fill="none" stroke="{}" stroke-width="2" stroke-linejoin="round" stroke-linecap="round"{})",
      css_colour(curve_colours[index % curve_colours.size()]),
      index < curve_colours.size() ? "" : R"( stroke-dasharray="5 5")");
}

std::string curve_path(const Curve& curve, const Sweep& sweep, const Frame& frame, const Scale& up) {
  const Scale across(sweep.range());
  std::string path;
  for (const std::vector<CurvePoint>& piece : curve.pieces()) {
    std::vector<Pixel> pixels;
    for (const CurvePoint& point : piece) {
      // Half a pixel, as the axes have.
      pixels.push_back(
          {frame.x(across.position(sweep.at(point.index))) + 0.5, frame.y(up.position(point.value)) + 0.5});
    }
    path += path_through(pixels);
  }
  return path;
}

}  // namespace

std::string curves_svg(const Figure& figure) {
  constexpr double width = 560;
  constexpr double height = 300;
  constexpr double value_margin = 0.04;
  constexpr double legend_gap = 16;
  constexpr double sample_length = 22;
  constexpr double legend_row = 20;
  constexpr std::size_t longest_name = 28;

  const Sweep& sweep = figure.sweeps.front();
  const Scale values = figure.curve_scale(value_margin);
  const std::vector<Tick> across = horizontal_ticks(Scale(sweep.range()), width);
  const std::vector<Tick> up = vertical_ticks(values, height);
  const Frame frame{Canvas::left_margin(up), Canvas::heading_height(figure), width, height};
  std::size_t name_length = 0;
  for (const std::string& name : figure.names)
    name_length = std::max(name_length, ir::character_count(displayable(name, longest_name)));
  const double name_left = frame.x(1) + legend_gap + sample_length + (legend_gap / 2);
  const double name_room = std::ceil(Canvas::text_width(name_length));

  Canvas canvas(figure, frame.left, name_left + name_room + legend_gap, frame.y(0) + Canvas::bottom_margin);
  canvas.grid(frame, across, up);
  canvas.axes(frame, across, sweep.name, up, figure.value_name);
  const Frame clip{frame.left - 1, frame.top - 1, width + 3, height + 3};
  canvas.add(fmt::format(R"(<clipPath id="frame"><rect {}/></clipPath>)", clip.attributes()));
  for (std::size_t i = 0; i < figure.curves.size(); ++i) {
    canvas.add(fmt::format(R"svg(<path class="curve" d="{}" {} clip-path="url(#frame)"/>)svg",
                           curve_path(figure.curves[i], sweep, frame, values), curve_style(i)));
    const double y = frame.top + (legend_row * (static_cast<double>(i) + 0.5));
    canvas.add(fmt::format(R"(<path d="M{} {}h{}" {}/>)", frame.x(1) + legend_gap, y, sample_length,
                           curve_style(i)));
    canvas.text(name_left, y, figure.names[i], name_room);
  }
  return canvas.finish();
}

}  // namespace deckfn::plot
