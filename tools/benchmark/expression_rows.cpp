// The workloads against compiled C and muparser, and against themselves when called in other ways.
#include <fmt/core.h>

#include <algorithm>

#include "ir/support/files.h"
#include "tools/benchmark/series.h"

namespace deckfn::bench {
namespace {

void against_compiled_c(Run& run) {
  const Points points;
  Series exact("throughput against compiled C", at_least(run.by_width(2, 1.5)),
               at_least(run.by_width(0.8, 0.65)));
  Series fast("the same in fast mode", at_least(1.7), at_least(1));
  const Options fast_options = options_for(run);
  ok(deckfn_options_set_fast(fast_options.get(), 1));
  for (const Workload& workload : read_workloads(run)) {
    const std::array out = {results_of(workload), results_of(workload), results_of(workload)};
    const auto times = race(
        {points.evaluating(compile(workload.open(options_for(run)), "FUNCT1", space_time_inputs), out[0]),
         points.evaluating(compile(workload.open(fast_options), "FUNCT1", space_time_inputs), out[1]),
         points.in_c(run, workload, "", out[2]), points.in_c(run, workload, without_sincos, out[2])});
    require_same_values(out[0], out[2], workload.name);
    require_same_values(out[1], out[2], workload.name + " in fast mode");
    exact.add(workload, times[0], std::min(times[2], times[3]));
    fast.add(workload, times[1], std::min(times[2], times[3]));
  }
  exact.report(run);
  fast.report(run);
}

void against_muparser(Run& run) {
  const Points points;
  Series whole("throughput against muparser", at_least(run.by_width(75, 45)));
  for (const Workload& workload : read_workloads(run)) {
    const std::array out = {results_of(workload), results_of(workload)};
    const Kernel kernel = compile(workload.open(options_for(run)), "FUNCT1", space_time_inputs);
    Muparser muparser(workload);
    const auto times = race({points.evaluating(kernel, out[0]), [&] { muparser.evaluate(points, out[1]); }});
    require_same_values(out[0], out[1], workload.name);
    whole.add(workload, times[0], times[1]);
  }
  whole.report(run);
}

void other_calls(Run& run) {
  const Points points;
  const Array xyz(3 * points.count);
  for (std::size_t i = 0; i < points.count; ++i)
    std::ranges::copy(std::array{points.x[i], points.y[i], points.z[i]}, &xyz[3 * i]);
  Series interleaved("time of interleaved xyz against separate arrays", at_most(1.4));
  Series derivatives("time of f, d(t), d(t,t) against f", at_most(1.8));
  for (const Workload& workload : read_workloads(run)) {
    const Deck deck = workload.open(options_for(run));
    const Kernel kernel = compile(deck, "FUNCT1", space_time_inputs);
    const std::array out = {results_of(workload), results_of(workload), results_of(workload, 3)};
    const std::array<deckfn_input, 4> inputs = {
        {{xyz.data(), 3}, {&xyz[1], 3}, {&xyz[2], 3}, {&points.t, 0}}};
    std::vector<deckfn_output> outputs;
    for (std::size_t k = 0; k < workload.components.size(); ++k)
      outputs.push_back({&out[1][k * points.count], 1});
    const auto times =
        race({points.evaluating(kernel, out[0]),
              [&] {
                ok(deckfn_eval(kernel.get(), points.count, inputs.data(), inputs.size(), outputs.data(),
                               outputs.size()));
              },
              points.evaluating(compile(deck, "FUNCT1", space_time_inputs, "f, d(t), d(t,t)"), out[2])});
    require_same_values(out[1], out[0], workload.name + " interleaved", 0);
    require_same_values(out[2].first(out[0].size()), out[0], workload.name + " with derivatives", 0);
    interleaved.add(workload, times[1], times[0]);
    derivatives.add(workload, times[2], times[0]);
  }
  interleaved.report(run);
  derivatives.report(run);
}

void two_threads(Run& run) {
  const Points points(10'000'000);
  std::vector<double> ratios;
  std::vector<Row> rows;
  for (const Workload& workload : read_workloads(run)) {
    const Kernel kernel = compile(workload.open(options_for(run)), "FUNCT1", space_time_inputs);
    const std::size_t width = workload.components.size();
    const std::array out = {Array(width * points.count), Array(width * points.count)};
    const auto on = [&](int threads) {
      const std::array<deckfn_input, 4> inputs = {
          {{points.x.data(), 1}, {points.y.data(), 1}, {points.z.data(), 1}, {&points.t, 0}}};
      std::vector<deckfn_output> outputs;
      for (std::size_t k = 0; k < width; ++k)
        outputs.push_back({&out[static_cast<std::size_t>(threads) - 1][k * points.count], 1});
      ok(deckfn_eval_parallel(kernel.get(), points.count, inputs.data(), inputs.size(), outputs.data(), width,
                              threads));
    };
    const auto times = race({[&] { on(1); }, [&] { on(2); }}, 6);
    require_same_values(out[1], out[0], workload.name + " on two threads", 0);
    ratios.push_back(times[0] / times[1]);
    rows.push_back({"  " + workload.name, ratios.back(), {}, versus(times[1], times[0])});
  }
  run.report(
      {"10 million points on 2 threads against 1", geometric_mean(ratios), at_least(1.7), "geometric mean"});
  for (const Row& row : rows) run.report(row);

  // What the machine itself gains from a second thread, where only memory or only arithmetic is the bound.
  const std::string source = ir::read_file(DECKFN_BENCHMARK_DIR "/thread_peer.c");
  const Array out(points.count);
  for (const char* bound : {"memory", "arithmetic"}) {
    using Probe = void (*)(std::size_t count, const double* x, const double* y, double* out, int threads);
    const auto probe = reinterpret_cast<Probe>(build_c(run, source, best_c_flags(run) + " -fopenmp", bound));
    const auto on = [&](int threads) {
      probe(points.count, points.x.data(), points.y.data(), out.data(), threads);
    };
    const auto times = race({[&] { on(1); }, [&] { on(2); }}, 6);
    run.report(
        {fmt::format("  a C loop bound by {}", bound), times[0] / times[1], {}, versus(times[1], times[0])});
  }
}

const Group compiled_c_group("c", against_compiled_c);
const Group muparser_group("muparser", against_muparser);
const Group calls_group("calls", other_calls);
const Group threads_group("threads", two_threads);

}  // namespace
}  // namespace deckfn::bench
