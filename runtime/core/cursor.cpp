// The short paths are for a point in a few nanoseconds. Whatever is unusual goes to evaluate_with_care.
#include <bit>
#include <cfenv>
#include <utility>

#include "runtime/core/batch.h"
#include "runtime/core/errors.h"

using namespace deckfn;
using namespace deckfn::runtime;

struct deckfn_cursor {
  explicit deckfn_cursor(const deckfn_kernel& of)
      : kernel(of),
        code(of.engine->cursor_code()),
        values(of.input_count),
        inputs(of.input_count),
        outputs(of.output_count) {
    if (!code) {
      code = std::make_unique<CursorCode>();
      code->point.function = [](const void*, const double*, double*) { return codegen::point_declined; };
      code->batch = kernel.batch;
    }
    for (std::size_t i = 0; i < kernel.input_count && code->refresh.function; ++i) {
      if (!kernel.inputs[i].varying) bare.push_back({i, 0});
    }
    needs_care = kernel.require_finite || !kernel.thread_safe;
    set_memory(bare.empty());
    ++kernel.owners;
  }
  deckfn_cursor(const deckfn_cursor&) = delete;
  deckfn_cursor& operator=(const deckfn_cursor&) = delete;
  ~deckfn_cursor() { deckfn_kernel_free(const_cast<deckfn_kernel*>(&kernel)); }

  /// A bare input, with the bits for which the code's memory holds.
  struct Bare {
    std::size_t input;
    std::uint64_t bits;
  };

  const deckfn_kernel& kernel;
  std::unique_ptr<CursorCode> code;
  std::vector<Bare> bare;
  bool has_memory = false;
  bool needs_care = false;
  /// The usual case in one test: the memory holds while `(an input's bits ^ watched.bits) & watched_mask` is
  /// 0, and nothing needs care. The mask is 0 where there is no bare input.
  bool is_watching = false;
  Bare watched = {0, 0};
  std::uint64_t watched_mask = 0;

  void set_memory(bool holds) {
    has_memory = holds;
    is_watching = holds && !needs_care && bare.size() <= 1 && kernel.input_count > 0;
    if (!bare.empty()) watched = bare[0];
    watched_mask = bare.empty() ? 0 : ~std::uint64_t{0};
  }

  [[nodiscard]] bool is_as_watched(double value) const {
    return ((std::bit_cast<std::uint64_t>(value) ^ watched.bits) & watched_mask) == 0;
  }

  /// Room to turn one kind of call into the other.
  std::vector<double> values;
  std::vector<deckfn_input> inputs;
  std::vector<deckfn_output> outputs;
};

namespace {

[[gnu::noinline]] int call_with_all_guarded(const CursorCode::Step& step, const double* inputs,
                                            double* outputs) {
  const KeptFlags guard;
  return step.function(step.context, inputs, outputs);
}

[[gnu::always_inline]] inline int call_step(const CursorCode::Step& step, const double* inputs,
                                            double* outputs) {
  const std::uint32_t state = read_vector_state();
  if (step.guard == Guard::none && (state & flush_bits) == 0) [[likely]]
    return step.function(step.context, inputs, outputs);
  if (step.guard == Guard::all) return call_with_all_guarded(step, inputs, outputs);
  const std::uint32_t wanted = static_cast<std::uint32_t>(default_modes) | (state & flag_bits);
  if (state != wanted) write_vector_state(wanted);
  const int status = step.function(step.context, inputs, outputs);
  write_vector_state(state);
  return status;
}

/// Makes the code's memory hold for the bare inputs that `value_of` gives. That fails only if a quiet entry
/// declines.
template <class Value>
[[gnu::noinline]] bool recall(deckfn_cursor& cursor, Value value_of) {
  bool holds = cursor.has_memory;
  for (auto& [input, bits] : cursor.bare) {
    const auto now = std::bit_cast<std::uint64_t>(cursor.values[input] = value_of(input));
    holds &= std::exchange(bits, now) == now;
  }
  if (!holds)
    cursor.set_memory(call_step(cursor.code->refresh, cursor.values.data(), cursor.code->memory) == 0);
  return cursor.has_memory;
}

template <class Value>
[[gnu::always_inline]] inline bool takes_short_path(deckfn_cursor& cursor, Value value_of) {
  if (cursor.is_watching && cursor.is_as_watched(value_of(cursor.watched.input))) [[likely]]
    return true;
  return !cursor.needs_care && recall(cursor, value_of);
}

auto first_values(const deckfn_input* inputs) {
  return [inputs](std::size_t input) { return *inputs[input].data; };
}

[[gnu::noinline]] deckfn_status cursor_with_care(deckfn_cursor& cursor, const Batch& batch,
                                                 codegen::BatchOutcome seen = {}) {
  // A user's library may set flags of the x87 too, which only the whole environment holds.
  std::fenv_t environment;
  if (!cursor.kernel.thread_safe) std::fegetenv(&environment);
  deckfn_status status = DECKFN_OK;
  {
    const KeptFlags guard;
    const bool uses_memory =
        seen.failed_check == 0 && is_valid(batch) && recall(cursor, first_values(batch.inputs));
    status = evaluate_with_care(uses_memory ? &cursor.code->batch : nullptr, batch, seen);
  }
  if (!cursor.kernel.thread_safe) std::fesetenv(&environment);
  return status;
}

[[gnu::noinline]] deckfn_status refuse_null(const char* name) {
  const KeptFlags guard;
  return guarded([&] { required<const void*>(nullptr, name); });
}

[[gnu::noinline]] deckfn_status point_as_batch(deckfn_cursor& cursor, const double* inputs, double* outputs) {
  if (!outputs || (!inputs && !cursor.inputs.empty())) return refuse_null(outputs ? "inputs" : "outputs");
  for (std::size_t i = 0; i < cursor.inputs.size(); ++i) cursor.inputs[i] = {inputs + i, 0};
  for (std::size_t i = 0; i < cursor.outputs.size(); ++i) cursor.outputs[i] = {outputs + i, 1};
  return cursor_with_care(cursor, {&cursor.kernel, 1, cursor.inputs.data(), cursor.inputs.size(),
                                   cursor.outputs.data(), cursor.outputs.size()});
}

}  // namespace

deckfn_status deckfn_cursor_create(const deckfn_kernel* kernel, deckfn_cursor** cursor) {
  const KeptFlags guard;
  return guarded([&] {
    cleared(cursor, "cursor");
    *cursor = new deckfn_cursor(required(kernel, "kernel"));
  });
}

void deckfn_cursor_free(deckfn_cursor* cursor) {
  const KeptFlags guard;
  delete cursor;
}

deckfn_status deckfn_cursor_point(deckfn_cursor* cursor, const double* inputs, double* outputs) {
  if (!cursor) [[unlikely]]
    return refuse_null("cursor");
  // A point that fails, or that a quiet entry declines, has stored nothing, and so can be evaluated again.
  if (inputs && outputs && takes_short_path(*cursor, [inputs](std::size_t input) { return inputs[input]; }) &&
      call_step(cursor->code->point, inputs, outputs) == 0) [[likely]]
    return DECKFN_OK;
  return point_as_batch(*cursor, inputs, outputs);
}

deckfn_status deckfn_cursor_eval(deckfn_cursor* cursor, size_t count, const deckfn_input* inputs,
                                 size_t input_count, const deckfn_output* outputs, size_t output_count) {
  if (!cursor) [[unlikely]]
    return refuse_null("cursor");
  const Batch batch{&cursor->kernel, count, inputs, input_count, outputs, output_count};
  if (!is_valid(batch) || !takes_short_path(*cursor, first_values(inputs))) [[unlikely]]
    return cursor_with_care(*cursor, batch);
  const codegen::BatchOutcome outcome = [&] {
    const KeptFlags guard;
    return call(cursor->code->batch, batch);
  }();
  if (outcome.failed_check == 0) [[likely]]
    return DECKFN_OK;
  return cursor_with_care(*cursor, batch, outcome);
}
