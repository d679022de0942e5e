#pragma once

#include <optional>

#include "runtime/core/kernel.h"

namespace deckfn::runtime {

/// The arguments of deckfn_eval.
struct Batch {
  const deckfn_kernel* kernel;
  std::size_t count;
  const deckfn_input* inputs;
  std::size_t input_count;
  const deckfn_output* outputs;
  std::size_t output_count;
};

struct PointFailure {
  std::size_t point = 0;
  /// The check that fails there or, for DECKFN_ERROR_NOT_FINITE, the output.
  std::size_t culprit = 0;
  deckfn_status status = DECKFN_ERROR_DOMAIN;
};

/// A copy of a batch's arrays, moved on to some of its points.
class Slice {
 public:
  explicit Slice(const Batch& whole)
      : whole_(whole), inputs_(whole.input_count), outputs_(whole.output_count) {}

  /// Allocates nothing. The result lasts until the next call.
  Batch at(std::size_t first, std::size_t count);

 private:
  Batch whole_;
  std::vector<deckfn_input> inputs_;
  std::vector<deckfn_output> outputs_;
};

/// An input or output, moved on by some points.
template <class Array>
Array from_point(const Array& array, std::size_t point) {
  return {array.data + (static_cast<std::ptrdiff_t>(point) * array.stride), array.stride};
}

/// Throws unless the arguments fit the kernel.
void validate(const Batch& batch);

/// Evaluates a valid batch of at least one point, in the current floating-point modes.
[[nodiscard]] std::optional<PointFailure> run(const Batch& batch);

deckfn_status report(const Batch& batch, const PointFailure& failure);

}  // namespace deckfn::runtime
