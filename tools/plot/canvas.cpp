#include "tools/plot/canvas.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "ir/support/escaping.h"

namespace deckfn::plot {
namespace {

constexpr double title_height = 44;
constexpr double note_height = 18;
constexpr double tick_length = 5;
constexpr double label_gap = 9;
constexpr double label_room = 240;
constexpr std::string_view centred = R"( text-anchor="middle")";

std::string xml_text(std::string_view text, double room) {
  return ir::xml_escaped(displayable(text, static_cast<std::size_t>(room / Canvas::character_width)));
}

/// A line one pixel wide is sharp only through the middles of pixels.
double sharp(double coordinate) { return std::round(coordinate) + 0.5; }

std::string horizontal_line(double x, double y, double length) {
  return fmt::format("M{} {}h{}", sharp(x), sharp(y), length);
}

std::string vertical_line(double x, double y, double length) {
  return fmt::format("M{} {}v{}", sharp(x), sharp(y), length);
}

}  // namespace

std::string Frame::attributes() const {
  return fmt::format(R"(x="{:g}" y="{:g}" width="{:g}" height="{:g}")", left, top, width, height);
}

double Canvas::heading_height(const Figure& figure) {
  return title_height + (note_height * static_cast<double>(figure.notes.size()));
}

double Canvas::left_margin(const std::vector<Tick>& ticks) {
  constexpr double name_width = 36;
  return std::ceil(name_width + text_width(longest_label(ticks)) + label_gap);
}

Canvas::Canvas(const Figure& figure, double left, double width, double height) {
  constexpr double title_scale = 1.5;
  add(fmt::format(R"(<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" )"
                  R"(width="{0:g}" height="{1:g}" viewBox="0 0 {0:g} {1:g}" font-family="sans-serif" )"
                  R"(font-size="12" fill="#24292f">)",
                  width, height));
  add("<title>" + xml_text(figure.title, width) + "</title>");
  add(R"(<rect width="100%" height="100%" fill="#fff"/>)");
  text(left, title_height / 2, figure.title, (width - left) / title_scale,
       R"( font-size="16" font-weight="bold")");
  double y = title_height - 2;
  for (const std::string& note : figure.notes) {
    text(left, y, note, width - left, R"( fill="#57606a")");
    y += note_height;
  }
}

void Canvas::text(double x, double y, std::string_view words, double room, std::string_view attributes) {
  constexpr double to_baseline = 4;
  add(fmt::format(R"(<text x="{:.1f}" y="{:.1f}"{}>{}</text>)", x, y + to_baseline, attributes,
                  xml_text(words, room)));
}

void Canvas::grid(const Frame& frame, const std::vector<Tick>& across, const std::vector<Tick>& up) {
  std::string lines;
  for (const Tick& tick : across) lines += vertical_line(frame.x(tick.position), frame.top, frame.height);
  for (const Tick& tick : up) lines += horizontal_line(frame.left, frame.y(tick.position), frame.width);
  add(fmt::format(R"(<path d="{}" stroke="#e4e8ec"/>)", lines));
}

void Canvas::border(const Frame& frame, std::string_view tick_marks) {
  add(fmt::format(R"(<path d="{}v{}h{}z{}" fill="none" stroke="#57606a"/>)",
                  horizontal_line(frame.left, frame.top, frame.width), frame.height, -frame.width,
                  tick_marks));
}

void Canvas::axes(const Frame& frame, const std::vector<Tick>& across, std::string_view across_name,
                  const std::vector<Tick>& up, std::string_view up_name) {
  constexpr double name_inset = 16;
  std::string marks;
  for (const Tick& tick : across) {
    marks += vertical_line(frame.x(tick.position), frame.y(0), tick_length);
    text(frame.x(tick.position), frame.y(0) + name_inset, tick.label, label_room, centred);
  }
  for (const Tick& tick : up) {
    marks += horizontal_line(frame.left, frame.y(tick.position), -tick_length);
    text(frame.left - label_gap, frame.y(tick.position), tick.label, label_room, R"( text-anchor="end")");
  }
  border(frame, marks);
  text(frame.x(0.5), frame.y(0) + bottom_margin - name_inset, across_name, frame.width, centred);
  const double x = frame.left - left_margin(up) + name_inset;
  // A single letter reads better upright.
  const std::string turn =
      up_name.size() > 1 ? fmt::format(R"svg( transform="rotate(-90 {:g} {:g})")svg", x, frame.y(0.5)) : "";
  text(x, frame.y(0.5), up_name, frame.height, std::string(centred) + turn);
}

void Canvas::bar_axis(const Frame& frame, const std::vector<Tick>& ticks) {
  std::string marks;
  for (const Tick& tick : ticks) {
    marks += horizontal_line(frame.x(1), frame.y(tick.position), tick_length);
    text(frame.x(1) + label_gap, frame.y(tick.position), tick.label, label_room);
  }
  border(frame, marks);
}

std::string css_colour(const Colour& colour) {
  return fmt::format("#{:02x}{:02x}{:02x}", colour[0], colour[1], colour[2]);
}

std::vector<Tick> horizontal_ticks(const Scale& scale, double width) {
  return scale.ticks_across(static_cast<std::size_t>(width / Canvas::character_width));
}

std::vector<Tick> vertical_ticks(const Scale& scale, double height) {
  constexpr double least_spacing = 30;
  return scale.ticks(static_cast<std::size_t>(std::clamp(height / least_spacing, 5.0, 10.0)));
}

}  // namespace deckfn::plot
