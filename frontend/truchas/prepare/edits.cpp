#include "frontend/truchas/prepare/edits.h"

#include <algorithm>

namespace deckfn::frontend::truchas {

std::string edited(std::string_view bytes, std::vector<Edit> edits, std::string_view appended) {
  const std::string_view line_end = bytes.find("\r\n") == std::string_view::npos ? "\n" : "\r\n";
  std::string result;
  const auto add = [&](std::string_view text) {
    for (const char& c : text) result += c == '\n' ? line_end : std::string_view(&c, 1);
  };

  // Decoding leaves the visible ASCII characters as they are, so counting them leads from one text to the
  // other.
  const auto is_visible = [](char c) { return c > ' ' && c <= '~'; };
  std::size_t decoded = 0;
  std::size_t raw = 0;
  const auto after = [&](std::string_view text, std::size_t last) {
    for (; decoded <= last; ++decoded) {
      if (is_visible(text[decoded]))
        raw = static_cast<std::size_t>(std::find_if(bytes.begin() + raw, bytes.end(), is_visible) -
                                       bytes.begin()) +
              1;
    }
    return raw;
  };

  std::ranges::sort(edits, {}, [](const Edit& edit) { return edit.span.offset; });
  std::size_t copied = 0;
  for (const auto& [span, text] : edits) {
    result += bytes.substr(copied, after(span.source->text(), span.offset) - 1 - copied);
    add(text);
    copied = after(span.source->text(), span.offset + span.length - 1);
  }
  // gfortran refuses a last '/' with no line end.
  const bool ends_in_edit = !edits.empty() && bytes.find('\n', copied) == std::string_view::npos;
  result += bytes.substr(copied);
  if (ends_in_edit || (!appended.empty() && !result.ends_with('\n'))) add("\n");
  add(appended);
  return result;
}

}  // namespace deckfn::frontend::truchas
