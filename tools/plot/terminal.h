#pragma once

#include <string>

#include "tools/plot/figure.h"

namespace deckfn::plot {

struct Terminal {
  std::size_t columns = 80;
  std::size_t rows = 24;
  bool unicode = false;
  bool colour = false;

  /// Goes by stdout and by COLUMNS, LINES, the locale, TERM and NO_COLOR.
  [[nodiscard]] static Terminal of_stdout();
};

/// The figure as lines of text.
[[nodiscard]] std::string terminal_drawing(const Figure& figure, const Terminal& terminal);

}  // namespace deckfn::plot
