// What start-up costs: compiling, opening a large deck, and how both grow.
#include <fmt/core.h>
#include <malloc.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>

#include "ir/spelling.h"
#include "tools/benchmark/workloads.h"

namespace deckfn::bench {
namespace {

double status_megabytes(const std::string& field) {
  const std::string status = read_text("/proc/self/status");
  const std::size_t start = status.find(field + ":") + field.size() + 1;
  return ir::parse_real(ir::trim(status.substr(start, status.find("kB", start) - start))).value_or(0) / 1000;
}

/// How far `work` raises the peak of resident memory, in MB. It runs in a child, whose peak starts afresh.
double peak_megabytes(const std::function<void()>& work) {
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0) throw std::runtime_error("cannot make a pipe");
  double peak = 0;
  const pid_t child = fork();
  if (child == 0) {
    malloc_trim(0);
    // Brings in the library's own pages, which are not what is being measured.
    static_cast<void>(compile(open_text("--FUNCT1\nFUNCTION sin(x)\n", "warm.dat", {}), "FUNCT1", "x[]"));
    write_text("/proc/self/clear_refs", "5");
    const double before = status_megabytes("VmHWM");
    work();
    peak = status_megabytes("VmHWM") - before;
    _exit(write(ends[1], &peak, sizeof peak) == sizeof peak ? 0 : 1);
  }
  close(ends[1]);
  const bool received = read(ends[0], &peak, sizeof peak) == sizeof peak;
  close(ends[0]);
  waitpid(child, nullptr, 0);
  if (!received) throw std::runtime_error("the child that measures memory failed");
  return peak;
}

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

void growth_row(Run& run, const char* what, std::size_t size,
                const std::function<std::string(std::size_t)>& deck_of) {
  const auto compiling = [&](std::size_t count) {
    return [&run, text = deck_of(count)] {
      const Deck deck = open_text(text, "growth.dat", options_for(run));
      std::vector<Kernel> kernels(deckfn_function_count(deck.get()));
      for (std::size_t i = 0; i < kernels.size(); ++i)
        kernels[i] = compile(deck, deckfn_function_name(deck.get(), i), space_time_inputs);
    };
  };
  const auto times = race({compiling(size), compiling(10 * size)}, 3);
  run.report({fmt::format("time to compile {} {} against {}", 10 * size, what, size), times[1] / times[0],
              at_most(12), versus(times[1], times[0])});
  const double small = peak_megabytes(compiling(size));
  const double large = peak_megabytes(compiling(10 * size));
  run.report(
      {"  its memory", large / small, at_most(12), fmt::format("{:.1f} MB against {:.1f} MB", large, small)});
}

void growth(Run& run) {
  growth_row(run, "functions", 40, [](std::size_t count) {
    std::string text;
    for (std::size_t i = 1; i <= count; ++i) text += fmt::format("--FUNCT{0}\nFUNCTION sin({0}*x)*t\n", i);
    return text;
  });
  growth_row(run, "terms", 1000, [](std::size_t count) {
    std::string text = "--FUNCT1\nFUNCTION 0";
    for (std::size_t i = 1; i <= count; ++i) text += fmt::format("+sin({0}*x+t)/{0}", i);
    return text;
  });
  growth_row(run, "knots", 20'000, [](std::size_t count) {
    std::string text = fmt::format(
        "--FUNCT1\nFUNCTION a*x\nVARIABLE 0 NAME a TYPE linearinterpolation NUMPOINTS {} TIMES", count);
    for (std::size_t i = 0; i < count; ++i) text += fmt::format(" {}", i);
    text += " VALUES";
    for (std::size_t i = 0; i < count; ++i) text += fmt::format(" {}", i * i % 97);
    return text;
  });
}

const Group compile_group("compile", compile_times);
const Group open_group("open", large_decks);
const Group growth_group("growth", growth);

}  // namespace
}  // namespace deckfn::bench
