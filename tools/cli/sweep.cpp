#include "tools/cli/sweep.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "ir/support/limits.h"
#include "ir/support/look_alikes.h"
#include "ir/support/spelling.h"
#include "tools/cli/console.h"

namespace deckfn::cli {
namespace {

std::vector<std::string_view> split_at(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (std::size_t begin = 0; begin <= text.size();) {
    const std::size_t end = std::min(text.find(separator, begin), text.size());
    parts.push_back(ir::trim(text.substr(begin, end - begin)));
    begin = end + 1;
  }
  return parts;
}

Axis parse_axis(std::string_view entry) {
  const auto refuse = [&](std::string_view why) {
    wrong_call(fmt::format("in --at {}: {}", ir::quote(entry), why));
  };
  const std::vector<std::string_view> sides = split_at(entry, '=');
  const std::vector<std::string_view> parts = split_at(sides.back(), ':');
  if (sides.size() != 2 || sides[0].empty() || (parts.size() != 1 && parts.size() != 3))
    refuse("write name=value or name=from:to:count");
  if (!std::ranges::all_of(sides[0], ir::is_name_character)) refuse(ir::quote(sides[0]) + " is not a name");
  const auto number = [&](std::string_view text) {
    const auto value = ir::parse_real(text);
    if (!value) refuse(ir::quote(text) + " is not a number" + ir::number_advice(text));
    return value.value_or(0);
  };
  if (parts.size() == 1) return {std::string(sides[0]), number(parts[0])};
  const long long count = ir::parse_integer(parts[2]).value_or(0);
  if (count < 1) refuse("the count must be a whole number, 1 or more");
  const Axis axis{std::string(sides[0]), number(parts[0]), number(parts[1]), static_cast<std::size_t>(count),
                  true};
  if (!std::isfinite((axis.to - axis.from) * static_cast<double>(count)))
    refuse("a sweep must have a finite length");
  return axis;
}

}  // namespace

double Axis::at(std::size_t index) const {
  if (index == 0) return from;
  if (index + 1 == count) return to;
  return from + ((to - from) * static_cast<double>(index) / static_cast<double>(count - 1));
}

std::vector<Axis> parse_axes(std::span<const std::string> flags) {
  std::vector<Axis> axes;
  for (const std::string& flag : flags) {
    for (const std::string_view entry : split_at(flag, ',')) {
      Axis axis = parse_axis(entry);
      if (std::ranges::find(axes, axis.name, &Axis::name) != axes.end())
        wrong_call(fmt::format("--at gives {} twice", ir::quote(axis.name)));
      if (axis.count > limits::sweep_points / point_count(axes))
        wrong_call(fmt::format("--at is past the limit of {} points", limits::sweep_points));
      axes.push_back(std::move(axis));
    }
  }
  return axes;
}

std::size_t point_count(std::span<const Axis> axes) {
  std::size_t count = 1;
  for (const Axis& axis : axes) count *= axis.count;
  return count;
}

}  // namespace deckfn::cli
