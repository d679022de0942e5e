// Samplers over the workloads that depend on the time.
#include <fmt/core.h>

#include <algorithm>

#include "tools/benchmark/series.h"

namespace deckfn::bench {
namespace {

/// The workloads that have `t`, each with its kernel.
std::vector<std::pair<Workload, Kernel>> unsteady_workloads(const Run& run) {
  std::vector<std::pair<Workload, Kernel>> found;
  for (const Workload& workload : read_workloads(run)) {
    const Deck deck = workload.open(options_for(run));
    const deckfn_function_info* info = nullptr;
    ok(deckfn_describe(deck.get(), "FUNCT1", &info));
    for (std::size_t i = 0; i < info->input_count; ++i) {
      if (info->inputs[i] == std::string_view("t") && info->input_used[i] != 0)
        found.emplace_back(workload, compile(deck, "FUNCT1", space_time_inputs));
    }
  }
  return found;
}

/// A contender that evaluates a kernel as Points::evaluating does.
class Sampling {
 public:
  Sampling(const Kernel& kernel, const Points& points, const Array& out) : t_(points.t) {
    const std::array<deckfn_input, 4> inputs = {
        {{points.x.data(), 1}, {points.y.data(), 1}, {points.z.data(), 1}, {}}};
    deckfn_sampler* made = nullptr;
    ok(deckfn_sampler_create(kernel.get(), points.count, inputs.data(), inputs.size(), &made));
    sampler_.reset(made, deckfn_sampler_free);
    for (std::size_t k = 0; k < deckfn_kernel_output_count(kernel.get()); ++k)
      outputs_.push_back({&out[k * points.count], 1});
    // The name of a row says how many values it keeps for a point.
    label_ = fmt::format(", keeping {}", deckfn_sampler_bytes(made) / sizeof(double) / points.count);
  }

  void operator()() const {
    ok(deckfn_sampler_eval(sampler_.get(), &t_, 1, outputs_.data(), outputs_.size()));
  }
  [[nodiscard]] Workload named(const Workload& workload) const { return {workload.name + label_, {}}; }

 private:
  double t_;
  std::shared_ptr<deckfn_sampler> sampler_;
  std::vector<deckfn_output> outputs_;
  std::string label_;
};

void samplers(Run& run) {
  const Points points;
  const Points million(1'000'000);
  Series against_c("a sampler against compiled C", at_least(run.by_width(4, 3)));
  Series uncached("a sampler of a million points against deckfn_eval", at_least(1), at_least(0.9));
  for (const auto& [workload, kernel] : unsteady_workloads(run)) {
    const std::array out = {results_of(workload), results_of(workload)};
    const auto in_c = [&, source = workload.c_loop()](const char* more_flags) {
      const auto loop =
          reinterpret_cast<Workload::Loop>(build_c(run, source, best_c_flags(run) + more_flags, "loop"));
      return [&, loop] {
        loop(points.count, points.x.data(), points.y.data(), points.z.data(), points.t, out[1].data());
      };
    };
    const Sampling few(kernel, points, out[0]);
    // The peer is the better of two builds, as in the rows for deckfn_eval.
    auto times = race({few, in_c(""), in_c(" -fdisable-tree-sincos")});
    require_same_values(out[0], out[1], workload.name);
    against_c.add(few.named(workload), times[0], std::min(times[1], times[2]));

    const std::size_t size = workload.components.size() * million.count;
    const std::array large = {Array(size), Array(size)};
    const Sampling many(kernel, million, large[0]);
    times = race({many, million.evaluating(kernel, large[1])}, 20);
    require_same_values(large[0], large[1], workload.name + " at a million points", 0);
    uncached.add(many.named(workload), times[0], times[1], static_cast<double>(million.count));
  }
  against_c.report(run);
  uncached.report(run);
}

const Group samplers_group("samplers", samplers);

}  // namespace
}  // namespace deckfn::bench
