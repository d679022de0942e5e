#pragma once

#include <span>
#include <string>
#include <vector>

namespace deckfn::cli {

/// One entry of --at: `x=0.5`, or `t=0:2:101`.
struct Axis {
  std::string name;
  double from = 0;
  double to = 0;
  std::size_t count = 1;
  bool swept = false;

  /// The ends are exact.
  [[nodiscard]] double at(std::size_t index) const;
};

/// Parses the values of every --at flag. A malformed one is a wrong call.
[[nodiscard]] std::vector<Axis> parse_axes(std::span<const std::string> flags);

[[nodiscard]] std::size_t point_count(std::span<const Axis> axes);

}  // namespace deckfn::cli
