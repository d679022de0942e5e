#include "tools/plot/figure.h"

#include "ir/support/encoding.h"
#include "ir/support/spelling.h"

namespace deckfn::plot {

Scale Figure::curve_scale(double margin) const {
  Range all;
  for (const Curve& curve : curves) {
    const Range range = curve.range();
    all.include(range.low);
    all.include(range.high);
  }
  return Scale(value_range.value_or(all.padded(margin)));
}

std::string displayable(std::string_view text, std::size_t most_characters) {
  constexpr std::string_view ellipsis = "...";
  const std::string valid = ir::printable(ir::normalise_text(text));
  const bool fits = ir::character_count(valid) <= most_characters;
  std::string shown;
  for (std::size_t at = 0, count = 0; at < valid.size(); ++count) {
    if (!fits && count + ellipsis.size() >= most_characters) return shown.append(ellipsis);
    const std::size_t begin = at++;
    while (at < valid.size() && ir::continues_character(valid[at])) ++at;
    const std::string_view character = std::string_view(valid).substr(begin, at - begin);
    // Terminals obey U+0080 to U+009F, and XML forbids U+FFFE and U+FFFF.
    const bool barred = (character >= "\xC2\x80" && character <= "\xC2\x9F") || character == "\xEF\xBF\xBE" ||
                        character == "\xEF\xBF\xBF";
    shown += barred ? "?" : character;
  }
  return shown;
}

}  // namespace deckfn::plot
