#pragma once

#include <cstddef>
#include <cstdint>

#include "codegen/targets.h"

/// The contract between generated code and the runtime. It needs neither LLVM nor any object file of codegen.
namespace deckfn::codegen {

/// One of a graph's externals, ready to call. An entry's context starts with one for each, in the graph's
/// order. Its constants and the addresses of its tables follow, since functions of one shape share their
/// code.
struct BoundExternal {
  /// Argument a of point i is arguments[a * stride + i], and the results lie likewise. It must not throw.
  void (*call)(const void* state, std::size_t count, const double* arguments, double* results,
               std::size_t stride);
  const void* state;
};

struct BatchOutcome {
  /// 0, or one more than the number of the first check that fails at `point`.
  std::uint32_t failed_check;
  /// How many points just before `point` were in its pass of the loop, and so have no results stored.
  std::uint32_t lane;
  /// The lowest failing point.
  std::size_t point;
};

/// `inputs` and `outputs` are arrays of deckfn_input and deckfn_output. `count` is at least 1.
using BatchEntry = BatchOutcome (*)(const void* context, std::size_t count, const void* inputs,
                                    const void* outputs);

/// Returns 0, or `point_failed` if a check fails.
using PointEntry = int (*)(const void* context, const double* inputs, double* outputs);

inline constexpr int point_failed = 4;
/// What a quiet entry returns, with nothing stored, for a point that needs libm. Another entry must take it.
inline constexpr int point_declined = -1;

}  // namespace deckfn::codegen
