#pragma once

#include <cstdint>

#include "runtime/fields/opendihu/setting.h"

/// From a settings script to fields over time:
///
///     Script (CPython, through cpython/protocol.h) ─► Setting ─► schemes and blocks, each with a mesh
///     a step ─► a block's callbacks (frontend/opendihu/callbacks) ─► fields ─► connections and output
namespace deckfn::opendihu {

struct TimeSpan {
  double from = 0;
  double to = 0;
};

/// A span in equal steps.
struct Steps {
  TimeSpan span;
  std::int64_t count = 1;

  [[nodiscard]] double width() const { return (span.to - span.from) / static_cast<double>(count); }
  [[nodiscard]] double time(std::int64_t step) const {
    return span.from + (static_cast<double>(step) / static_cast<double>(count) * (span.to - span.from));
  }
};

/// How a block or a coupling divides the spans that it is given.
class Stepping {
 public:
  explicit Stepping(const Setting& options);

  /// Its span when nothing encloses it.
  [[nodiscard]] TimeSpan own_span() const { return {0, end_time_}; }
  /// As in OpenDiHu, a step width becomes the one that this span really had.
  [[nodiscard]] Steps divide(TimeSpan span);

 private:
  double end_time_;
  /// 0 where the width decides.
  std::int64_t count_ = 0;
  double width_ = 0;
};

}  // namespace deckfn::opendihu
