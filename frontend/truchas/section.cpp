#include "frontend/truchas/section.h"

#include <utility>
#include <vector>

#include "frontend/truchas/constants.h"
#include "ir/support/diagnostic.h"
#include "ir/support/look_alikes.h"
#include "ir/support/raw_file.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::truchas {
namespace {

struct Subscript {
  std::ptrdiff_t first = 1;
  std::ptrdiff_t count = 1;
  std::ptrdiff_t step = 1;
};

/// Cuts at the first `most - 1` separators.
std::vector<ir::Span> split_span(ir::Span span, char separator, std::size_t most) {
  std::vector<ir::Span> parts;
  for (std::size_t at = 0;
       parts.size() + 1 < most && (at = span.text().find(separator)) != std::string_view::npos;) {
    parts.push_back(ir::trimmed(span.part(0, at)));
    span = span.part(at + 1, span.length - at - 1);
  }
  parts.push_back(ir::trimmed(span));
  return parts;
}

std::string declaration_of(const Variable& variable) {
  return variable.rank == 1
             ? fmt::format("{}({})", variable.name, variable.extents[0])
             : fmt::format("{}({},{})", variable.name, variable.extents[0], variable.extents[1]);
}

Subscript read_subscript(const Variable& variable, std::size_t extent, const ir::Span& span) {
  const std::vector<ir::Span> parts = split_span(span, ':', 3);
  std::array<std::ptrdiff_t, 3> triplet = {1, static_cast<std::ptrdiff_t>(extent), 1};
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (parts[i].length == 0 && parts.size() > 1) continue;
    const std::optional<int> number = read_integer(parts[i].text());
    if (!number)
      ir::fail(parts[i], "a subscript of {} must be an integer, not {}{}", variable.name,
               ir::quote(parts[i].text()), ir::look_alike_advice(parts[i].text()));
    if (i < 2 && (*number < 1 || std::cmp_greater(*number, extent)))
      ir::fail(parts[i], "the subscript {} is outside {}", *number, declaration_of(variable));
    triplet[i] = *number;
  }
  const auto [first, last, step] = triplet;
  if (parts.size() == 1) return {first, 1, 1};
  if (step == 0) ir::fail(parts[2], "a section of {} cannot have the step 0", variable.name);
  if (step > 0 ? last < first : last > first) ir::fail(span, "this section of {} is empty", variable.name);
  return {first, ((last - first) / step) + 1, step};
}

}  // namespace

Section::Section(const Variable& variable, const ir::Span& subscripts) {
  const std::string_view text = subscripts.text();
  if (!text.empty()) {
    if (variable.rank == 0)
      ir::fail(subscripts, "{} is not an array, and takes no subscripts", variable.name);
    if (text[0] != '(') ir::fail(subscripts, "no blank may stand between {} and its '('", variable.name);
    const std::vector<ir::Span> parts =
        split_span(subscripts.part(1, text.size() - 2), ',', variable.rank + 1);
    if (parts.size() != variable.rank)
      ir::fail(subscripts, "{} takes {}", declaration_of(variable), ir::counted(variable.rank, "subscript"));
    for (std::size_t i = 0; i < parts.size(); ++i) {
      const Subscript subscript = read_subscript(variable, variable.extents[i], parts[i]);
      const auto stride = static_cast<std::ptrdiff_t>(i == 0 ? 1 : variable.extents[0]);
      first_ += (subscript.first - 1) * stride;
      counts_[i] = subscript.count;
      strides_[i] = subscript.step * stride;
    }
  }
  // Values run on from a single element, as they do from the start of a whole array.
  if (text.find(':') == std::string_view::npos)
    counts_[0] = static_cast<std::ptrdiff_t>(variable.extents[0] * variable.extents[1]) - first_;
}

}  // namespace deckfn::frontend::truchas
