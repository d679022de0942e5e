#include "runtime/image/route.h"

#include <alloca.h>

#include <algorithm>

#include "runtime/core/batch.h"

namespace deckfn::runtime::image {
namespace {

/// Stands for an absent input. It sends no maths function down a rare path.
constexpr double absent_value = 0.5;
/// In doubles. It is exceeded only where one point's results need more.
constexpr std::size_t scratch_budget = 2048;
constexpr std::size_t longest_block = 512;
/// A multiple of the points in a pass of any entry's loop.
constexpr std::size_t block_granule = 32;

/// Runs a route's steps a block of points at a time. An output may be an input, so only the last step writes
/// to the caller's arrays. The others write to rows of scratch space, which are copied out after it.
class Router {
 public:
  explicit Router(Route route) : route_(std::move(route)) {
    bool copies = !route_.zeros.empty();
    for (const Step& step : route_.steps) {
      std::vector<Place>& places = places_.emplace_back(step.component_count, discard);
      most_components_ = std::max(most_components_, step.component_count);
      std::size_t kept = 0;
      for (const auto [component, output] : step.results) {
        if (places[component] != discard) continue;
        places[component] = &step == &route_.steps.back() ? Place{true, output} : Place{false, rows_++};
        ++kept;
      }
      copies = copies || kept != step.results.size() || kept != places.size();
    }
    if (!copies && rows_ == 1) return;
    block_ = std::clamp<std::size_t>(scratch_budget / rows_, 1, longest_block);
    if (block_ > block_granule) block_ -= block_ % block_granule;
  }

  static codegen::BatchOutcome batch(const void* router, std::size_t count, const void* inputs,
                                     const void* outputs) {
    return static_cast<const Router*>(router)->run(count, static_cast<const deckfn_input*>(inputs),
                                                   static_cast<const deckfn_output*>(outputs));
  }

  static int point(const void* router, const double* inputs, double* outputs) {
    const Router& self = *static_cast<const Router*>(router);
    const Route& route = self.route_;
    auto* values =
        static_cast<double*>(alloca((route.sources.size() + self.most_components_) * sizeof(double)));
    double* components = values + route.sources.size();
    for (std::size_t i = 0; i < route.sources.size(); ++i)
      values[i] = route.sources[i].position ? inputs[*route.sources[i].position] : absent_value;
    for (const Step& step : route.steps) {
      if (const int status = step.point.function(step.point.context, values, components)) return status;
      for (const auto [component, output] : step.results) outputs[output] = components[component];
    }
    for (const std::size_t output : route.zeros) outputs[output] = 0;
    return 0;
  }

 private:
  /// Where a component is written: to one of the caller's outputs, or to a row of scratch space.
  struct Place {
    bool is_output;
    std::size_t index;

    bool operator==(const Place&) const = default;
  };
  static constexpr Place discard{false, 0};

  struct Block {
    const deckfn_output* outputs;
    double* scratch;
    std::size_t first;
    std::size_t count;

    [[nodiscard]] deckfn_output array_at(const Place& place) const {
      return place.is_output ? from_point(outputs[place.index], first)
                             : deckfn_output{scratch + (place.index * count), 1};
    }
  };

  codegen::BatchOutcome run(std::size_t count, const deckfn_input* inputs,
                            const deckfn_output* outputs) const {
    const std::size_t input_count = route_.sources.size();
    const std::size_t scratch_size = block_ == 0 ? 0 : rows_ * std::min(block_, count);
    auto* own_inputs = static_cast<deckfn_input*>(alloca((input_count + 1) * sizeof(deckfn_input)));
    auto* own_outputs = static_cast<deckfn_output*>(alloca(most_components_ * sizeof(deckfn_output)));
    auto* held = static_cast<double*>(alloca((input_count + scratch_size + 1) * sizeof(double)));
    for (std::size_t i = 0; i < input_count; ++i) {
      const auto& [position, varying] = route_.sources[i];
      // A uniform value is copied, since it may lie in an output, and an entry may read it at each point.
      if (!varying) held[i] = position ? *inputs[*position].data : absent_value;
      own_inputs[i] = varying ? inputs[*position] : deckfn_input{held + i, 0};
    }
    for (Block block{outputs, held + input_count, 0, 0};;) {
      block.count = block_ == 0 ? count : std::min(block_, count - block.first);
      const codegen::BatchOutcome outcome = run_block(block, own_inputs, own_outputs);
      block.first += block.count;
      if (outcome.failed_check != 0 || block.first == count) return outcome;
      for (std::size_t i = 0; i < input_count; ++i) own_inputs[i] = from_point(own_inputs[i], block.count);
    }
  }

  codegen::BatchOutcome run_block(const Block& block, const deckfn_input* inputs,
                                  deckfn_output* arrays) const {
    for (std::size_t s = 0; s < route_.steps.size(); ++s) {
      const Step& step = route_.steps[s];
      for (std::size_t k = 0; k < step.component_count; ++k) arrays[k] = block.array_at(places_[s][k]);
      const codegen::BatchOutcome outcome =
          step.batch.function(step.batch.context, block.count, inputs, arrays);
      if (outcome.failed_check == 0) continue;
      // Every step has the same checks, so the first one finds the lowest failing point.
      const std::size_t stored = s + 1 == route_.steps.size() ? outcome.point - outcome.lane : 0;
      copy_out(block, stored);
      return {static_cast<std::uint32_t>(step.first_check + outcome.failed_check),
              static_cast<std::uint32_t>(outcome.point - stored), block.first + outcome.point};
    }
    copy_out(block, block.count);
    return {};
  }

  void copy_out(const Block& block, std::size_t count) const {
    if (block_ == 0) return;
    const auto copy = [&](const deckfn_input& from, std::size_t output) {
      const deckfn_output to = block.array_at({true, output});
      for (std::size_t i = 0; i < count; ++i) *from_point(to, i).data = *from_point(from, i).data;
    };
    for (std::size_t s = 0; s < route_.steps.size(); ++s) {
      for (const auto [component, output] : route_.steps[s].results) {
        const deckfn_output from = block.array_at(places_[s][component]);
        if (places_[s][component] != Place{true, output}) copy({from.data, from.stride}, output);
      }
    }
    const double zero = 0;
    for (const std::size_t output : route_.zeros) copy({&zero, 0}, output);
  }

  Route route_;
  /// For each step, for each component.
  std::vector<std::vector<Place>> places_;
  std::size_t most_components_ = 0;
  /// The first takes whatever is discarded.
  std::size_t rows_ = 1;
  /// 0 where only the order of the arrays differs, so that a call is one block with no scratch space.
  std::size_t block_ = 0;
};

bool keeps_order(const Route& route) {
  if (route.steps.size() != 1 || !route.zeros.empty() ||
      route.steps[0].results.size() != route.steps[0].component_count)
    return false;
  for (std::size_t i = 0; i < route.sources.size(); ++i) {
    if (route.sources[i].position != i) return false;
  }
  return std::ranges::all_of(route.steps[0].results,
                             [](const Step::Result& result) { return result.component == result.output; });
}

bool keeps_uniforms(const Route& route) {
  return std::ranges::equal(
      route.sources, route.steps[0].uniform,
      [](const Route::Source& source, bool uniform) { return source.varying != uniform; });
}

/// An emitted file has no graph, so its cursors remember nothing.
class EmittedEngine final : public Engine {
 public:
  EmittedEngine(Callable<codegen::PointEntry> point, Callable<codegen::BatchEntry> batch)
      : point_(std::move(point)), batch_(std::move(batch)) {}

  [[nodiscard]] const char* name() const override { return "emitted"; }
  [[nodiscard]] Callable<codegen::PointEntry> point_function() const override { return point_; }
  [[nodiscard]] std::unique_ptr<CursorCode> cursor_code() const override {
    auto code = std::make_unique<CursorCode>();
    code->point = {point_.function, point_.context};
    code->batch = batch_;
    return code;
  }

 private:
  Callable<codegen::PointEntry> point_;
  Callable<codegen::BatchEntry> batch_;
};

}  // namespace

void connect(deckfn_kernel& kernel, Route route) {
  Callable<codegen::PointEntry> point;
  if (keeps_order(route)) point = route.steps[0].point;
  if (point.function && keeps_uniforms(route)) {
    kernel.batch = route.steps[0].batch;
  } else {
    const auto router = std::make_shared<const Router>(std::move(route));
    kernel.batch = {Router::batch, router.get(), router};
    if (!point.function) point = {Router::point, router.get(), router};
  }
  kernel.engine = std::make_shared<const EmittedEngine>(point, kernel.batch);
}

}  // namespace deckfn::runtime::image
