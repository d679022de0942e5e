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

/// The name of a row says how many values a sampler keeps for a point.
Workload named(const Workload& workload, const Sampling& sampling) {
  return {fmt::format("{}, keeping {}", workload.name, sampling.kept_values()), {}};
}

void samplers(Run& run) {
  const Points points;
  const Points million(1'000'000);
  Series against_c("a sampler against compiled C", at_least(run.by_width(4, 3)));
  Series uncached("a sampler of a million points against deckfn_eval", at_least(1), at_least(0.9));
  for (const auto& [workload, kernel] : unsteady_workloads(run)) {
    const std::array out = {results_of(workload), results_of(workload)};
    const Sampling few(kernel, points, out[0]);
    auto times = race(
        {few, points.in_c(run, workload, "", out[1]), points.in_c(run, workload, without_sincos, out[1])});
    require_same_values(out[0], out[1], workload.name);
    against_c.add(named(workload, few), times[0], std::min(times[1], times[2]));

    const std::size_t size = workload.components.size() * million.count;
    const std::array large = {Array(size), Array(size)};
    const Sampling many(kernel, million, large[0]);
    times = race({many, million.evaluating(kernel, large[1])}, 20);
    require_same_values(large[0], large[1], workload.name + " at a million points", 0);
    uncached.add(named(workload, many), times[0], times[1], static_cast<double>(million.count));
  }
  against_c.report(run);
  uncached.report(run);
}

const Group samplers_group("samplers", samplers);

}  // namespace
}  // namespace deckfn::bench
