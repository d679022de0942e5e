#include "frontend/truchas/prepare/table_fit.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace deckfn::frontend::truchas {
namespace {

/// Makes each piece as long as keeps it within `tolerance` of the samples, and stops past `most` knots.
std::vector<std::size_t> knots_within(std::span<const double> x, std::span<const double> y, double tolerance,
                                      std::size_t most) {
  std::vector<std::size_t> knots = {0};
  while (knots.back() + 1 < x.size() && knots.size() <= most) {
    const std::size_t from = knots.back();
    // The slopes that suit every sample so far.
    double lowest = -std::numeric_limits<double>::infinity();
    double highest = -lowest;
    std::size_t end = from + 1;
    for (std::size_t i = from + 1; i < x.size() && lowest <= highest; ++i) {
      const double run = x[i] - x[from];
      const double slope = (y[i] - y[from]) / run;
      if (lowest <= slope && slope <= highest) end = i;
      lowest = std::max(lowest, slope - (tolerance / run));
      highest = std::min(highest, slope + (tolerance / run));
    }
    knots.push_back(end);
  }
  return knots;
}

}  // namespace

TableFit fit_table(std::span<const double> x, std::span<const double> y, std::size_t most_knots) {
  constexpr int halvings = 16;
  const auto [least, greatest] = std::ranges::minmax(y);
  // The tolerance is 2^-bits of the values' size. Past 48 bits it would follow their rounding.
  const double size = 2 * std::max(std::abs(least), std::abs(greatest));
  TableFit fit{{0, x.size() - 1}};
  double reached = 0;
  double missed = 48;
  for (int k = 0; k < halvings; ++k) {
    const double bits = (reached + missed) / 2;
    std::vector<std::size_t> knots = knots_within(x, y, size * std::exp2(-bits), most_knots);
    (knots.size() <= most_knots ? reached : missed) = bits;
    if (knots.size() <= most_knots) fit.knots = std::move(knots);
  }
  for (std::size_t k = 1; k < fit.knots.size(); ++k) {
    const std::size_t from = fit.knots[k - 1];
    const std::size_t to = fit.knots[k];
    for (std::size_t i = from; i < to; ++i) {
      const double error = std::abs(std::lerp(y[from], y[to], (x[i] - x[from]) / (x[to] - x[from])) - y[i]);
      if (error <= fit.error) continue;
      fit.error = error;
      fit.worst = i;
    }
  }
  return fit;
}

}  // namespace deckfn::frontend::truchas
