#pragma once

#include <string>
#include <string_view>

#include "tools/plot/colours.h"

namespace deckfn::plot {

/// A rectangle, in pixels from the top left of the picture.
struct Frame {
  double left = 0;
  double top = 0;
  double width = 0;
  double height = 0;

  /// At that part of the way from the left, or from the bottom.
  [[nodiscard]] double x(double part) const { return left + (part * width); }
  [[nodiscard]] double y(double part) const { return top + ((1 - part) * height); }
  /// As the attributes of an SVG element.
  [[nodiscard]] std::string attributes() const;
};

/// An SVG document that is being drawn, with the parts that all figures share.
class Canvas {
 public:
  /// A generous guess, since the viewer chooses the font.
  static constexpr double character_width = 7.8;
  /// What `axes` needs below a frame.
  static constexpr double bottom_margin = 50;

  /// The room that the title and the notes take.
  [[nodiscard]] static double heading_height(const Figure& figure);
  /// What `axes` needs to the left of a frame.
  [[nodiscard]] static double left_margin(const std::vector<Tick>& ticks);
  [[nodiscard]] static double text_width(std::size_t characters) {
    return character_width * static_cast<double>(characters);
  }

  /// Draws the background, and the heading from `left` on.
  Canvas(const Figure& figure, double left, double width, double height);

  void add(std::string_view markup) { text_.append(markup) += '\n'; }
  /// The middle of the letters is at `y`. Text that is longer than `room` is cut.
  void text(double x, double y, std::string_view words, double room, std::string_view attributes = "");
  void grid(const Frame& frame, const std::vector<Tick>& across, const std::vector<Tick>& up);
  /// The border, the ticks with their labels, and the names of both axes.
  void axes(const Frame& frame, const std::vector<Tick>& across, std::string_view across_name,
            const std::vector<Tick>& up, std::string_view up_name);
  /// The border, with ticks to its right.
  void bar_axis(const Frame& frame, const std::vector<Tick>& ticks);

  [[nodiscard]] std::string finish() const { return text_ + "</svg>\n"; }

 private:
  void border(const Frame& frame, std::string_view tick_marks);

  std::string text_;
};

[[nodiscard]] std::string css_colour(const Colour& colour);
[[nodiscard]] std::vector<Tick> horizontal_ticks(const Scale& scale, double width);
[[nodiscard]] std::vector<Tick> vertical_ticks(const Scale& scale, double height);

}  // namespace deckfn::plot
