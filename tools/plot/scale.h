#pragma once

#include <cstddef>
#include <limits>
#include <string>
#include <vector>

namespace deckfn::plot {

/// Long, so that the distance between any two doubles is finite, and a tenth of it is not zero.
using Wide = long double;

struct Range {
  Wide low = std::numeric_limits<Wide>::infinity();
  Wide high = -std::numeric_limits<Wide>::infinity();

  /// Ignores a value that is not finite.
  void include(Wide value);
  /// Longer by that part of its length at each end.
  [[nodiscard]] Range padded(Wide part) const;
};

struct Tick {
  /// From 0 at the low end of the scale to 1 at the high end.
  double position = 0;
  std::string label;
};

/// A linear axis.
class Scale {
 public:
  /// A range that is empty, or no longer than rounding, is widened.
  explicit Scale(Range range);

  /// 0 at the low end and 1 at the high one. Far beyond them it levels off, so that any renderer can draw it.
  [[nodiscard]] double position(Wide value) const;
  /// Round numbers, at most one more than `most_steps`.
  [[nodiscard]] std::vector<Tick> ticks(std::size_t most_steps) const;
  /// As many as fit side by side in that many characters.
  [[nodiscard]] std::vector<Tick> ticks_across(std::size_t characters) const;

 private:
  Range range_;
};

[[nodiscard]] std::size_t longest_label(const std::vector<Tick>& ticks);

/// Which of `count` equal parts a position from 0 to 1 lies in.
[[nodiscard]] std::size_t part_at(double position, std::size_t count);
[[nodiscard]] double middle_of_part(std::size_t index, std::size_t count);

}  // namespace deckfn::plot
