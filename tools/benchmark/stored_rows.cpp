// What a stored kernel saves: getting one from the cache or an emitted file, against compiling it.
#include <array>

#include "tools/benchmark/workloads.h"

namespace deckfn::bench {
namespace {

/// The kernel's values at random points.
Array values_of(const Kernel& kernel) {
  const Points points;
  const Array values(points.count * deckfn_kernel_output_count(kernel.get()));
  points.evaluating(kernel, values)();
  return values;
}

void stored_kernels(Run& run) {
  const Options plain = options_for(run);
  const Options caching = options_for(run);
  ok(deckfn_options_set_cache(caching.get(), (run.scratch + "cache").c_str()));
  std::array<std::vector<Row>, 2> rows;
  for (const Workload& workload : read_workloads(run)) {
    const std::string deck = run.scratch + workload.name + ".dat";
    const std::string library = run.scratch + workload.name + ".so";
    write_text(deck, workload.deck_text());
    write_image(open_deck(deck, plain), library);
    // Each way starts from the file's path, and keeps nothing in memory from one call to the next.
    const std::array<std::pair<std::string, Options>, 3> ways = {
        {{deck, caching}, {library, plain}, {deck, plain}}};
    const auto kernel_by = [&](std::size_t way) {
      return compile(open_deck(ways[way].first, ways[way].second), "FUNCT1", space_time_inputs);
    };
    const auto times = race({[&] { kernel_by(0); }, [&] { kernel_by(1); }, [&] { kernel_by(2); }}, 12);
    for (std::size_t way = 0; way < rows.size(); ++way) {
      require_same_values(values_of(kernel_by(way)), values_of(kernel_by(2)), workload.name, 0);
      rows[way].push_back({"  " + workload.name, times[2] / times[way], {}, versus(times[way], times[2])});
    }
  }
  for (std::size_t way = 0; way < rows.size(); ++way) {
    std::vector<double> ratios;
    for (const Row& row : rows[way]) ratios.push_back(row.ratio);
    run.report({std::string("a kernel from ") + (way == 0 ? "the cache" : "an emitted file") +
                    " against compiling it",
                geometric_mean(ratios), at_least(20), "geometric mean"});
    for (const Row& row : rows[way]) run.report(row);
  }
}

const Group stored_group("stored", stored_kernels);

}  // namespace
}  // namespace deckfn::bench
