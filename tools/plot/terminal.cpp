#include "tools/plot/terminal.h"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "ir/support/encoding.h"
#include "ir/support/spelling.h"
#include "tools/plot/colours.h"
#include "tools/plot/limits.h"

namespace deckfn::plot {
namespace {

/// What each character of a drawing's inside shows, row by row from the top.
using Cells = std::vector<std::vector<std::string>>;

std::string environment(const char* name) {
  const char* value = std::getenv(name);
  return value ? value : "";
}

/// The nearest of the 6 x 6 x 6 colours that all colour terminals have.
std::string tinted(std::string_view text, const Colour& colour, bool background) {
  int code = 0;
  for (const int channel : colour) code = (6 * code) + (channel < 48 ? 0 : std::max(1, (channel - 35) / 40));
  return fmt::format("\033[{};5;{}m{}\033[0m", background ? 48 : 38, 16 + code, text);
}

/// Curves as Braille dots, two by four to a character. Where only colour could tell those apart and there is
/// none, or there is no Unicode, each curve has a mark of its own.
class CurveCells {
 public:
  CurveCells(const Terminal& terminal, std::size_t curve_count, std::size_t columns, std::size_t rows)
      : colour_(terminal.colour),
        braille_(terminal.unicode && curve_count <= (terminal.colour ? curve_colours.size() : 1)),
        columns_(columns),
        dots_(columns * rows) {}

  /// Between two places in the frame, which is 1 wide and 1 high.
  void line(double x0, double y0, double x1, double y1, std::size_t curve) {
    const double rise = y1 - y0;
    double begin = 0;
    double end = 1;
    if (rise != 0) {
      begin = std::clamp(std::min(-y0 / rise, (1 - y0) / rise), 0.0, 1.0);
      end = std::clamp(std::max(-y0 / rise, (1 - y0) / rise), 0.0, 1.0);
    }
    const double dots = (end - begin) * std::max(std::abs(x1 - x0) * 2 * static_cast<double>(columns_),
                                                 std::abs(rise) * 4 * static_cast<double>(rows()));
    const int steps = static_cast<int>(dots) + 1;
    for (int step = 0; step <= steps; ++step) {
      const double part = std::lerp(begin, end, static_cast<double>(step) / steps);
      dot(std::lerp(x0, x1, part), std::lerp(y0, y1, part), curve);
    }
  }

  [[nodiscard]] std::string legend_mark(std::size_t curve) const { return glyph({0x36, curve}); }

  [[nodiscard]] Cells cells() const {
    Cells all(rows());
    for (std::size_t i = 0; i < dots_.size(); ++i) all[i / columns_].push_back(glyph(dots_[i]));
    return all;
  }

 private:
  struct Dots {
    unsigned bits = 0;
    std::size_t curve = 0;
  };

  [[nodiscard]] std::size_t rows() const { return dots_.size() / columns_; }

  void dot(double x, double y, std::size_t curve) {
    constexpr std::array<std::array<unsigned, 2>, 4> bits = {{{1, 8}, {2, 16}, {4, 32}, {64, 128}}};
    if (y < 0 || y > 1) return;
    const std::size_t column = part_at(std::max(x, 0.0), 2 * columns_);
    const std::size_t row = (4 * rows()) - 1 - part_at(y, 4 * rows());
    Dots& dots = dots_[(row / 4 * columns_) + (column / 2)];
    dots = {dots.bits | bits[row % 4][column % 2], curve};
  }

  [[nodiscard]] std::string glyph(const Dots& dots) const {
    constexpr std::string_view marks = "*o+x#@%&=~^$";
    static_assert(marks.size() == limits::plotted_components);
    constexpr char32_t braille = 0x2800;
    if (dots.bits == 0) return " ";
    std::string text(braille_ ? "" : marks.substr(dots.curve, 1));
    if (braille_) ir::append_utf8(text, braille + dots.bits);
    return colour_ ? tinted(text, curve_colours[dots.curve % curve_colours.size()], false) : text;
  }

  bool colour_;
  bool braille_;
  std::size_t columns_;
  std::vector<Dots> dots_;
};

/// Lays out the frames of one figure.
class TerminalPage {
 public:
  TerminalPage(const Figure& figure, const Terminal& terminal)
      : figure_(figure), terminal_(terminal), rows_(std::clamp<std::size_t>(terminal.rows, 16, 32) - 8) {
    say(figure.title);
    for (const std::string& note : figure.notes) say(note);
  }

  [[nodiscard]] const std::string& text() const { return text_; }

  void add_curves() {
    const Sweep& sweep = figure_.sweeps.front();
    const Scale across(sweep.range());
    const Scale up = figure_.curve_scale(0);
    CurveCells drawing(terminal_, figure_.curves.size(), columns_beside(up), rows_);
    for (std::size_t i = 0; i < figure_.curves.size(); ++i) {
      for (const std::vector<CurvePoint>& piece : figure_.curves[i].pieces()) {
        const CurvePoint* before = piece.data();
        for (const CurvePoint& point : piece) {
          drawing.line(across.position(sweep.at(before->index)), up.position(before->value),
                       across.position(sweep.at(point.index)), up.position(point.value), i);
          before = &point;
        }
      }
    }
    add_frame(drawing.cells(), across, up);
    for (std::size_t i = 0; i < figure_.names.size() && figure_.names.size() > 1; ++i)
      text_ += fmt::format("{} {}\n", drawing.legend_mark(i),
                           displayable(figure_.names[i], terminal_.columns - 2));
  }

  void add_heat_map(std::size_t index) {
    const HeatMap& map = figure_.heat_maps[index];
    const Shading shading(figure_, map);
    const Scale up(figure_.sweeps[1].cell_range());
    const std::size_t columns = columns_beside(up);
    Cells cells(rows_);
    for (std::size_t row = 0; row < rows_; ++row) {
      for (std::size_t column = 0; column < columns; ++column) {
        const Wide value = map.at(middle_of_part(column, columns), 1 - middle_of_part(row, rows_));
        cells[row].push_back(std::isnan(value) ? " " : shade(shading, shading.level(value)));
      }
    }
    say(figure_.names[index] + ", with " + figure_.sweeps[1].name + " upward");
    add_frame(cells, Scale(figure_.sweeps[0].cell_range()), up);
    text_.append(terminal_.columns - 1 - columns, ' ');
    for (std::size_t column = 0; column < columns; ++column)
      text_ += shade(shading, middle_of_part(column, columns));
    text_ += '\n';
    add_labels(shading.scale.ticks_across(columns), columns);
  }

 private:
  void say(std::string_view line) { text_ += displayable(line, terminal_.columns) + '\n'; }

  [[nodiscard]] std::vector<Tick> row_ticks(const Scale& up) const { return up.ticks(rows_ / 2); }

  /// The last column stays free, since some terminals wrap when it is written.
  [[nodiscard]] std::size_t columns_beside(const Scale& up) const {
    return terminal_.columns - longest_label(row_ticks(up)) - 3;
  }

  [[nodiscard]] std::string shade(const Shading& shading, double level) const {
    constexpr std::string_view densities = ".:-=+*#%@";
    return terminal_.colour ? tinted(" ", shading.colour(level), true)
                            : std::string(1, densities[part_at(level, densities.size())]);
  }

  void add_frame(const Cells& cells, const Scale& across, const Scale& up) {
    const auto stroke = [&](const char* unicode, const char* ascii) {
      return terminal_.unicode ? unicode : ascii;
    };
    const std::vector<Tick> ticks = row_ticks(up);
    std::vector<std::string> labels(rows_);
    for (const Tick& tick : ticks) labels[rows_ - 1 - part_at(tick.position, rows_)] = tick.label;
    for (std::size_t row = 0; row < rows_; ++row) {
      text_ +=
          fmt::format("{:>{}} {}{}", labels[row], longest_label(ticks),
                      labels[row].empty() ? stroke("│", "|") : stroke("┤", "+"), ir::join(cells[row], ""));
      end_line();
    }
    const std::size_t columns = cells.front().size();
    const std::vector<Tick> below = across.ticks_across(columns);
    std::vector<std::string> rule(columns, stroke("─", "-"));
    for (const Tick& tick : below) rule[part_at(tick.position, columns)] = stroke("┬", "+");
    text_ += fmt::format("{:>{}}{}\n", stroke("└", "+"), longest_label(ticks) + 2, ir::join(rule, ""));
    add_labels(below, columns);
    text_.append(terminal_.columns - 1 - columns, ' ');
    text_ += fmt::format("{:^{}}", displayable(figure_.sweeps.front().name, columns), columns);
    end_line();
  }

  /// Under the last `columns` columns.
  void add_labels(const std::vector<Tick>& ticks, std::size_t columns) {
    const std::size_t width = terminal_.columns - 1;
    std::string line;
    for (const Tick& tick : ticks) {
      const std::size_t middle = width - columns + part_at(tick.position, columns);
      const std::size_t start =
          std::min(middle - std::min(middle, tick.label.size() / 2), width - tick.label.size());
      if (line.empty() || start > line.size()) line.append(start - line.size(), ' ').append(tick.label);
    }
    text_ += line + '\n';
  }

  void end_line() { text_.erase(text_.find_last_not_of(' ') + 1) += '\n'; }

  const Figure& figure_;
  const Terminal& terminal_;
  std::size_t rows_;
  std::string text_;
};

}  // namespace

Terminal Terminal::of_stdout() {
  Terminal terminal;
  winsize window{};
  const bool is_terminal = ioctl(STDOUT_FILENO, TIOCGWINSZ, &window) == 0;
  const auto size = [](const char* name, long long measured, std::size_t usual, long long least) {
    constexpr long long most = 200;
    const long long given = ir::parse_integer(environment(name)).value_or(measured);
    return given > 0 ? static_cast<std::size_t>(std::clamp(given, least, most)) : usual;
  };
  // The longest label has 24 characters.
  terminal.columns = size("COLUMNS", window.ws_col, terminal.columns, 40);
  terminal.rows = size("LINES", window.ws_row, terminal.rows, 1);
  std::string locale;
  for (const char* name : {"LC_ALL", "LC_CTYPE", "LANG"}) {
    if (locale.empty()) locale = ir::lower_case(environment(name));
  }
  terminal.unicode = locale.find("utf-8") != std::string::npos || locale.find("utf8") != std::string::npos;
  terminal.colour = is_terminal && environment("NO_COLOR").empty() && environment("TERM") != "dumb";
  return terminal;
}

std::string terminal_drawing(const Figure& figure, const Terminal& terminal) {
  TerminalPage page(figure, terminal);
  if (!figure.curves.empty()) page.add_curves();
  for (std::size_t i = 0; i < figure.heat_maps.size(); ++i) page.add_heat_map(i);
  return page.text();
}

}  // namespace deckfn::plot
