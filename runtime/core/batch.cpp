#include "runtime/core/batch.h"

#include <algorithm>
#include <cmath>

#include "ir/support/check_message.h"
#include "ir/support/spelling.h"
#include "runtime/core/errors.h"

namespace deckfn::runtime {
namespace {

[[gnu::noinline]] codegen::BatchOutcome call_in_default_modes(const Batch& batch) {
  const DefaultModes modes;
  return call(batch.kernel->batch, batch);
}

std::optional<PointFailure> find_not_finite(const Batch& batch, std::size_t end) {
  std::optional<PointFailure> failure;
  for (std::size_t output = 0; output < batch.output_count; ++output) {
    for (std::size_t point = 0; point < end; ++point) {
      if (std::isfinite(*from_point(batch.outputs[output], point).data)) continue;
      failure = PointFailure{point, output, DECKFN_ERROR_NOT_FINITE};
      end = point;
    }
  }
  return failure;
}

/// The inputs at a point, but for those that an output has overwritten.
std::string inputs_at(const Batch& batch, const PointFailure& failure) {
  constexpr std::size_t most_shown = 12;
  std::vector<std::string> values;
  for (std::size_t i = 0; i < std::min(batch.input_count, most_shown); ++i) {
    const InputEntry& entry = batch.kernel->inputs[i];
    const bool overwritten =
        failure.status == DECKFN_ERROR_NOT_FINITE &&
        std::any_of(batch.outputs, batch.outputs + batch.output_count,
                    [&](const deckfn_output& output) { return output.data == batch.inputs[i].data; });
    if (!overwritten)
      values.push_back(fmt::format("{} = {}", entry.alias,
                                   *from_point(batch.inputs[i], entry.varying ? failure.point : 0).data));
  }
  return ir::join(values);
}

}  // namespace

Batch Slice::at(std::size_t first, std::size_t count) {
  for (std::size_t i = 0; i < inputs_.size(); ++i)
    inputs_[i] = from_point(whole_.inputs[i], whole_.kernel->inputs[i].varying ? first : 0);
  for (std::size_t i = 0; i < outputs_.size(); ++i) outputs_[i] = from_point(whole_.outputs[i], first);
  return {whole_.kernel, count, inputs_.data(), inputs_.size(), outputs_.data(), outputs_.size()};
}

void validate(const Batch& batch) {
  const deckfn_kernel& kernel = required(batch.kernel, "kernel");
  if (batch.input_count != kernel.inputs.size() || batch.output_count != kernel.output_count) {
    ir::fail(ir::Fault::argument, "the kernel of {} takes {} and {}, but was given {} and {}",
             kernel.function_name, ir::counted(kernel.inputs.size(), "input"),
             ir::counted(kernel.output_count, "output"), batch.input_count, batch.output_count);
  }
  validate_inputs(batch, true);
  validate_outputs(batch);
}

void validate_inputs(const Batch& batch, bool with_bare) {
  if (static_cast<std::ptrdiff_t>(batch.count) < 0)
    ir::fail(ir::Fault::argument, "the number of points is negative");
  for (std::size_t i = 0; i < batch.input_count && batch.count > 0; ++i) {
    const InputEntry& entry = batch.kernel->inputs[i];
    if ((with_bare || entry.varying) && !(&required(batch.inputs, "inputs"))[i].data)
      ir::fail(ir::Fault::argument, "the data of the input {} is a null pointer", ir::quote(entry.alias));
  }
}

void validate_outputs(const Batch& batch) {
  for (std::size_t i = 0; i < batch.output_count && batch.count > 0; ++i) {
    if (!(&required(batch.outputs, "outputs"))[i].data)
      ir::fail(ir::Fault::argument, "the data of output {} is a null pointer", i);
    if (batch.outputs[i].stride == 0) ir::fail(ir::Fault::argument, "the stride of output {} is 0", i);
  }
}

std::optional<PointFailure> run(const BatchCode& code, const Batch& batch) {
  const codegen::BatchOutcome outcome = call(code, batch);
  const bool failed = outcome.failed_check != 0;
  if (batch.kernel->require_finite) {
    // An earlier point of the failing pass may be at fault too, and that pass stored nothing.
    if (failed && outcome.lane > 0) call(code, Slice(batch).at(outcome.point - outcome.lane, outcome.lane));
    if (const auto failure = find_not_finite(batch, failed ? outcome.point : batch.count)) return failure;
  }
  return failed ? std::optional(PointFailure{outcome.point, outcome.failed_check - 1U}) : std::nullopt;
}

deckfn_status report(const Batch& batch, const PointFailure& failure) {
  ir::Diagnostic error;
  if (failure.status == DECKFN_ERROR_DOMAIN) {
    ir::ensure(failure.culprit < batch.kernel->checks.size(), "a kernel failed a check that it lacks");
    const auto& [message, place] = batch.kernel->checks[failure.culprit];
    error = {ir::Severity::error, ir::printable(message), place.file, place.line, place.column};
    for (std::size_t i = 0; i < batch.input_count; ++i) {
      const InputEntry& entry = batch.kernel->inputs[i];
      error.message =
          ir::with_remainder(std::move(error.message), entry.name,
                             *from_point(batch.inputs[i], entry.varying ? failure.point : 0).data);
    }
  } else {
    error.message = fmt::format("output {} is {}, which is not finite", failure.culprit,
                                *from_point(batch.outputs[failure.culprit], failure.point).data);
  }
  const std::string inputs = inputs_at(batch, failure);
  error.message = fmt::format("{}: {}{}{}", ir::printable(batch.kernel->function_name), error.message,
                              inputs.empty() ? "" : "; the point has ", inputs);
  const ir::Diagnostic note = ir::diagnose(
      ir::Severity::note, {}, fmt::format("that is point {} of the call, counting from 0", failure.point));
  return record_failure(failure.status, {error, note}, failure.point);
}

[[gnu::noinline]] deckfn_status evaluate_with_care(const BatchCode* code, const Batch& batch,
                                                   codegen::BatchOutcome seen) noexcept {
  const DefaultModes modes;
  try {
    validate(batch);
    if (seen.failed_check != 0) return report(batch, {seen.point, seen.failed_check - 1U});
    const auto failure = batch.count > 0 ? run(code ? *code : batch.kernel->batch, batch) : std::nullopt;
    return failure ? report(batch, *failure) : DECKFN_OK;
  } catch (...) {
    return record_exception();
  }
}

}  // namespace deckfn::runtime

deckfn_status deckfn_eval(const deckfn_kernel* kernel, size_t count, const deckfn_input* inputs,
                          size_t input_count, const deckfn_output* outputs, size_t output_count) {
  using namespace deckfn::runtime;
  const Batch batch{kernel, count, inputs, input_count, outputs, output_count};
  // One point or a few a call is a common use, so the usual case has a short path of its own.
  if (!is_valid(batch) || kernel->require_finite) [[unlikely]]
    return evaluate_with_care(nullptr, batch);
  const deckfn::codegen::BatchOutcome outcome =
      are_default(read_modes()) ? call(kernel->batch, batch) : call_in_default_modes(batch);
  if (outcome.failed_check == 0) [[likely]]
    return DECKFN_OK;
  return evaluate_with_care(nullptr, batch, outcome);
}
