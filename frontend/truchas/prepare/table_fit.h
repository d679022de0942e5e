#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace deckfn::frontend::truchas {

struct TableFit {
  /// Places among the samples, with the first and the last.
  std::vector<std::size_t> knots;
  /// The largest over all samples, and where it is.
  double error = 0;
  std::size_t worst = 0;
};

/// A linear table of at most `most_knots` of the samples, placed to make its largest error small. The samples
/// are finite, and `x` increases.
[[nodiscard]] TableFit fit_table(std::span<const double> x, std::span<const double> y,
                                 std::size_t most_knots);

}  // namespace deckfn::frontend::truchas
