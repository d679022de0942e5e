#include <algorithm>
#include <array>
#include <new>
#include <utility>

#include "ir/support/spelling.h"
#include "runtime/core/batch.h"
#include "runtime/core/errors.h"

using namespace deckfn;
using namespace deckfn::runtime;

namespace deckfn::runtime {
namespace {

/// Arrays of one length, side by side.
class Columns {
 public:
  Columns() = default;
  Columns(std::size_t columns, std::size_t length)
      // An odd number of lines, so that the columns do not compete for one set of a cache.
      : pitch_(((length + line_doubles - 1) / line_doubles) | 1) {
    if (pitch_ > PTRDIFF_MAX / sizeof(Line) / std::max<std::size_t>(columns, 1)) throw std::bad_alloc();
    size_ = length > 0 ? columns * pitch_ : 0;
    lines_ =
        std::make_unique_for_overwrite<Line[]>(size_);  // NOLINT(*-avoid-c-arrays): a vector would fill it
  }

  [[nodiscard]] double* operator[](std::size_t column) const {
    return reinterpret_cast<double*>(&lines_[column * pitch_]);
  }
  [[nodiscard]] std::size_t bytes() const { return size_ * sizeof(Line); }

 private:
  static constexpr std::size_t line_doubles = 8;
  struct alignas(64) Line {
    std::array<double, line_doubles> values;
  };

  std::size_t pitch_ = 0;
  std::size_t size_ = 0;
  std::unique_ptr<Line[]> lines_;  // NOLINT(*-avoid-c-arrays)
};

}  // namespace
}  // namespace deckfn::runtime

struct deckfn_sampler {
  /// `points` has no outputs.
  explicit deckfn_sampler(const Batch& points)
      : kernel(*points.kernel), count(points.count), values(kernel.input_count) {
    for (std::size_t i = 0; i < kernel.input_count; ++i) {
      if (!kernel.inputs[i].varying) bare.push_back(i);
    }
    // With a point outside the domain every step will fail, and the kernel itself says how.
    if (!keep(points, count > 0 ? kernel.engine->sampler_code(kernel, count) : nullptr))
      keep(points, nullptr);
    ++kernel.owners;
  }
  deckfn_sampler(const deckfn_sampler&) = delete;
  deckfn_sampler& operator=(const deckfn_sampler&) = delete;
  ~deckfn_sampler() { deckfn_kernel_free(const_cast<deckfn_kernel*>(&kernel)); }

  /// Fills the columns that `code` reads, or else those of the kernel. False if a check fails.
  bool keep(const Batch& points, const SamplerCode* code) {
    each_step = code ? &code->each_step : &kernel;
    const auto is_copied = [&](std::size_t i) {
      return kernel.inputs[i].varying && (!code || code->needs_input[i]);
    };
    std::vector<deckfn_output> results(code ? code->once.output_count : 0);
    std::size_t next = results.size();
    for (std::size_t i = 0; i < kernel.input_count; ++i) next += is_copied(i) ? 1U : 0U;
    columns = {};
    columns = Columns(std::exchange(next, 0), count);
    if (count == 0) return true;

    inputs.clear();
    std::vector<deckfn_input> given;
    for (std::size_t i = 0; i < kernel.input_count; ++i) {
      given.push_back(kernel.inputs[i].varying ? points.inputs[i] : deckfn_input{&values[i], 0});
      values[i] = *given[i].data;
      if (!is_copied(i)) {
        inputs.push_back({&values[i], 0});
        continue;
      }
      double* column = columns[next++];
      for (std::size_t point = 0; point < count; ++point) column[point] = *from_point(given[i], point).data;
      inputs.push_back({column, 1});
    }
    for (deckfn_output& result : results) {
      result = {columns[next++], 1};
      inputs.push_back({result.data, 1});
    }
    return results.empty() || !run(code->once.batch, {&code->once, count, given.data(), given.size(),
                                                      results.data(), results.size()});
  }

  const deckfn_kernel& kernel;
  std::size_t count;
  std::vector<std::size_t> bare;
  /// A double for each of the kernel's inputs: a bare one's present value, or else that of the first point.
  std::vector<double> values;
  Columns columns;
  const deckfn_kernel* each_step = nullptr;
  /// Those of `each_step`, which start with the kernel's.
  std::vector<deckfn_input> inputs;
};

deckfn_status deckfn_sampler_create(const deckfn_kernel* kernel, size_t count, const deckfn_input* inputs,
                                    size_t input_count, deckfn_sampler** sampler) {
  return guarded([&] {
    cleared(sampler, "sampler");
    const Batch points{&required(kernel, "kernel"), count, inputs, input_count, nullptr, 0};
    if (input_count != kernel->input_count) {
      ir::fail(ir::Fault::argument, "the kernel of {} takes {}, but was given {}", kernel->function_name,
               ir::counted(kernel->input_count, "input"), input_count);
    }
    validate_inputs(points, false);
    *sampler = new deckfn_sampler(points);
  });
}

void deckfn_sampler_free(deckfn_sampler* sampler) { delete sampler; }

size_t deckfn_sampler_bytes(const deckfn_sampler* sampler) { return sampler ? sampler->columns.bytes() : 0; }

deckfn_status deckfn_sampler_eval_parallel(deckfn_sampler* sampler, const double* uniforms,
                                           size_t uniform_count, const deckfn_output* outputs,
                                           size_t output_count, int threads) {
  deckfn_status outcome = DECKFN_OK;
  const deckfn_status call = guarded([&] {
    const deckfn_kernel& kernel = required(sampler, "sampler").kernel;
    if (uniform_count != sampler->bare.size() || output_count != kernel.output_count) {
      ir::fail(ir::Fault::argument, "the sampler of {} takes {} and {}, but was given {} and {}",
               kernel.function_name, ir::counted(sampler->bare.size(), "uniform input"),
               ir::counted(kernel.output_count, "output"), uniform_count, output_count);
    }
    Batch batch{sampler->each_step,     sampler->count, sampler->inputs.data(),
                sampler->inputs.size(), outputs,        output_count};
    validate_outputs(batch);
    for (std::size_t k = 0; k < uniform_count; ++k)
      sampler->values[sampler->bare[k]] = (&required(uniforms, "uniforms"))[k];
    const auto failure = run_on_threads(batch, threads);
    // A message names only the kernel's own inputs.
    batch.input_count = kernel.input_count;
    if (failure) outcome = report(batch, *failure);
  });
  return call != DECKFN_OK ? call : outcome;
}

deckfn_status deckfn_sampler_eval(deckfn_sampler* sampler, const double* uniforms, size_t uniform_count,
                                  const deckfn_output* outputs, size_t output_count) {
  return deckfn_sampler_eval_parallel(sampler, uniforms, uniform_count, outputs, output_count, 1);
}
