// What start-up costs: compiling, and opening a large deck.
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>

#include "tools/benchmark/memory.h"
#include "tools/benchmark/workloads.h"

namespace deckfn::bench {
namespace {

void compile_times(Run& run) {
  std::vector<double> ratios;
  std::vector<Row> rows;
  for (const Workload& workload : read_workloads(run)) {
    const Deck deck = workload.open(options_for(run));
    write_text(run.scratch + "loop.c", workload.c_loop());
    const std::string gcc = fmt::format("cd '{}' && exec gcc {} -fPIC -shared loop.c -o loop.so -lm",
                                        run.scratch, best_c_flags(run));
    const auto times = race(
        {[&] { static_cast<void>(compile(deck, "FUNCT1", space_time_inputs)); }, [&] { shell(gcc); }}, 8);
    ratios.push_back(times[1] / times[0]);
    rows.push_back({"  " + workload.name, ratios.back(), {}, versus(times[0], times[1])});
  }
  run.report({"compiling a kernel against gcc -O3 building its loop", geometric_mean(ratios), at_least(10),
              "geometric mean"});
  for (const Row& row : rows) run.report(row);
}

void large_deck_row(Run& run, const std::string& name, const char* start, const char* node, const char* end) {
  constexpr std::size_t size = 500'000'000;
  std::string block;
  for (int i = 0; i < 10'000; ++i) block += fmt::format(fmt::runtime(node), i, 1e-4 * i, 0.3 * i, -0.7 * i);
  const std::string path = run.scratch + name;
  std::ofstream file(path);
  file << start;
  for (std::size_t written = 0; written < size; written += block.size()) file << block;
  if (!(file << end << std::flush)) throw std::runtime_error("cannot write " + path);

  const auto open = [&] {
    if (deckfn_function_count(open_deck(path, options_for(run)).get()) != 1)
      throw std::runtime_error(name + ": the function was not found");
  };
  const auto times = race({open, [&] { shell(fmt::format("grep -c FUNCT '{0}' >'{0}.count'", path)); }}, 4);
  run.report({fmt::format("time to open 500 MB of {} against grep -c", name), times[0] / times[1], at_most(3),
              versus(times[0], times[1])});
  run.report({"  MB of memory besides the mapping", std::max(0.0, peak_megabytes(open) - (size / 1.024e6)),
              at_most(100), ""});
  unlink(path.c_str());
}

void large_decks(Run& run) {
  large_deck_row(run, "mesh.dat", "--NODE COORDS\n", "NODE {} COORD {:.15e} {:.15e} {:.15e}\n",
                 "--FUNCT1\nFUNCTION x*t\n");
  large_deck_row(run, "mesh.4C.yaml", "NODE COORDS:\n", "  - \"NODE {} COORD {:.15e} {:.15e} {:.15e}\"\n",
                 "FUNCT1:\n  - FUNCTION: x*t\n");
  large_deck_row(run, "mesh.4C.json", "{\"NODE COORDS\": [\n",
                 "  \"NODE {} COORD {:.15e} {:.15e} {:.15e}\",\n",
                 "  \"\"],\n\"FUNCT1\": [{\"FUNCTION\": \"x*t\"}]}\n");
}

const Group compile_group("compile", compile_times);
const Group open_group("open", large_decks);

}  // namespace
}  // namespace deckfn::bench
