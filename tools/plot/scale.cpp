#include "tools/plot/scale.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>

namespace deckfn::plot {
namespace {

/// `digits` times ten to the `exponent`, put together as text so that no rounding shows.
std::string tick_label(long long digits, int exponent, bool scientific) {
  if (digits == 0) return "0";
  const std::string sign = digits < 0 ? "-" : "";
  std::string text = fmt::format("{}", std::abs(digits));
  if (scientific) {
    exponent += static_cast<int>(text.size()) - 1;
    text.erase(text.find_last_not_of('0') + 1);
    return fmt::format("{}{}e{}", sign, text.size() > 1 ? text.insert(1, ".") : text, exponent);
  }
  const auto places = static_cast<std::size_t>(std::abs(exponent));
  if (exponent >= 0) return sign + text.append(places, '0');
  text = fmt::format("{:0>{}}", text, places + 1);
  return sign + text.insert(text.size() - places, ".");
}

Wide magnitude_of(const Range& range) { return std::max(std::abs(range.low), std::abs(range.high)); }

}  // namespace

void Range::include(Wide value) {
  if (!std::isfinite(value)) return;
  low = std::min(low, value);
  high = std::max(high, value);
}

Range Range::padded(Wide part) const {
  if (low > high) return *this;
  return {low - (part * (high - low)), high + (part * (high - low))};
}

Scale::Scale(Range range) : range_(range.low <= range.high ? range : Range{0, 0}) {
  constexpr Wide rounding = 1e-14;
  const Wide magnitude = magnitude_of(range_);
  if (range_.high - range_.low > rounding * magnitude) return;
  const Wide reach = magnitude == 0 ? 1 : magnitude / 10;
  range_ = {range_.low - reach, range_.high + reach};
}

double Scale::position(Wide value) const {
  constexpr Wide farthest = 1000;
  return static_cast<double>(
      std::clamp((value - range_.low) / (range_.high - range_.low), -farthest, farthest));
}

std::vector<Tick> Scale::ticks(std::size_t most_steps) const {
  // An end such as 0.3 is a tick, though the double is a little less.
  constexpr Wide slack = 1e-6;
  const Wide least_step =
      (1 - slack) * (range_.high - range_.low) / static_cast<Wide>(std::max<std::size_t>(most_steps, 1));
  int exponent = static_cast<int>(std::floor(std::log10(least_step)));
  const Wide leading = least_step / std::pow(Wide{10}, exponent);
  const int multiple = leading > 5 ? 1 : leading > 2 ? 5 : 2;
  if (leading > 5) ++exponent;
  const Wide step = multiple * std::pow(Wide{10}, exponent);
  const bool scientific = magnitude_of(range_) >= 1e6 || magnitude_of(range_) < 1e-3;

  std::vector<Tick> all;
  const auto last = static_cast<long long>(std::floor((range_.high / step) + slack));
  for (auto i = static_cast<long long>(std::ceil((range_.low / step) - slack)); i <= last; ++i) {
    all.push_back({std::clamp(position(static_cast<Wide>(i) * step), 0.0, 1.0),
                   tick_label(i * multiple, exponent, scientific)});
  }
  return all;
}

std::vector<Tick> Scale::ticks_across(std::size_t characters) const {
  constexpr std::size_t most_steps = 10;
  constexpr std::size_t gap = 3;
  const std::size_t each = longest_label(ticks(most_steps)) + gap;
  return ticks(std::min(most_steps, characters / each));
}

std::size_t longest_label(const std::vector<Tick>& ticks) {
  std::size_t longest = 0;
  for (const Tick& tick : ticks) longest = std::max(longest, tick.label.size());
  return longest;
}

std::size_t part_at(double position, std::size_t count) {
  return std::min(static_cast<std::size_t>(position * static_cast<double>(count)), count - 1);
}

double middle_of_part(std::size_t index, std::size_t count) {
  return (static_cast<double>(index) + 0.5) / static_cast<double>(count);
}

}  // namespace deckfn::plot
