#include "runtime/fields/opendihu/stepping.h"

#include <cmath>

#include "runtime/fields/opendihu/limits.h"

namespace deckfn::opendihu {

Stepping::Stepping(const Setting& options) : end_time_(options["endTime"].positive_real(1)) {
  constexpr std::int64_t default_count = 10;
  const Setting width = options["timeStepWidth"];
  const Setting count = options["numberTimeSteps"];
  count_ = width.given() ? count.whole(0, 0) : count.whole(default_count, 1);
  if (count_ == 0) width_ = width.positive_real(0.001);
  try {
    [[maybe_unused]] const Steps rounded = divide(own_span());
  } catch (ir::Error& error) {
    error.locate((count_ > 0 ? count : width).span());
    throw;
  }
}

Steps Stepping::divide(TimeSpan span) {
  const double length = span.to - span.from;
  const double count =
      count_ > 0 ? static_cast<double>(count_) : std::fmax(1, std::ceil((length / width_) - 0.1));
  if (count > static_cast<double>(limits::time_steps))
    ir::fail(ir::Fault::deck, "{} time steps are more than the limit of {}", count, limits::time_steps);
  if (length > 0) width_ = length / count;
  return {span, static_cast<std::int64_t>(count)};
}

}  // namespace deckfn::opendihu
