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
/// Its two halves, for lists of the right length.
void validate_inputs(const Batch& batch, bool with_bare);
void validate_outputs(const Batch& batch);

/// The quick form of `validate`, for a batch with points.
[[gnu::always_inline]] inline bool is_valid(const Batch& batch) {
  const auto [kernel, count, inputs, input_count, outputs, output_count] = batch;
  if (!kernel) return false;
  if (((input_count ^ kernel->input_count) | (output_count ^ kernel->output_count)) != 0) return false;
  if (!inputs) return false;
  if (!outputs || static_cast<std::ptrdiff_t>(count) <= 0) return false;
  // A kernel has at least one output.
  const deckfn_output* output = outputs + output_count;
  do {
    --output;
    if (!output->data || output->stride == 0) return false;
  } while (output != outputs);
  // Space and time are the usual inputs, and their tests need no loop.
  const deckfn_input* input = inputs + input_count;
  if (input_count == 4) return inputs[0].data && inputs[1].data && inputs[2].data && inputs[3].data;
  while (input != inputs) {
    if (!(--input)->data) return false;
  }
  return true;
}

using BatchCode = Callable<codegen::BatchEntry>;

inline codegen::BatchOutcome call(const BatchCode& code, const Batch& batch) {
  return code.function(code.context, batch.count, batch.inputs, batch.outputs);
}

/// Evaluates a valid batch of at least one point, in the current floating-point modes.
[[nodiscard]] std::optional<PointFailure> run(const BatchCode& code, const Batch& batch);

/// The same with the kernel's own code and any number of points, and with `threads` as for
/// deckfn_eval_parallel.
[[nodiscard]] std::optional<PointFailure> run_on_threads(const Batch& batch, int threads);

deckfn_status report(const Batch& batch, const PointFailure& failure);

/// All of deckfn_eval with `code` or else the kernel's own, for the calls that a short path has turned down
/// or seen fail.
deckfn_status evaluate_with_care(const BatchCode* code, const Batch& batch,
                                 codegen::BatchOutcome seen = {}) noexcept;

}  // namespace deckfn::runtime
