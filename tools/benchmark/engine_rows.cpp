// What it costs to start: on each engine, and for many functions of one shape.
#include <fmt/core.h>

#include <random>

#include "ir/support/spelling.h"
#include "tools/benchmark/series.h"

namespace deckfn::bench {
namespace {

/// From the text on, with nothing kept from one run to the next.
void run_from_text(const std::string& text, const Options& options, const Points& points, const Array& out,
                   std::size_t calls) {
  deckfn_kernel* kernel = nullptr;
  ok(deckfn_compile_expression(text.c_str(), space_time_inputs, "f", options.get(), &kernel));
  const auto evaluate = points.evaluating({kernel, deckfn_kernel_free}, out);
  for (std::size_t call = 0; call < calls; ++call) evaluate();
}

void first_value(Run& run) {
  const Points point(1);
  const Options options = options_for(run, "auto");
  Series series("from text to a first value, auto against muparser", at_least(1));
  for (const Workload& workload : read_workloads(run)) {
    const std::string text = ir::join(workload.components, ";");
    const std::array out = {Array(workload.components.size()), Array(workload.components.size())};
    const auto times = race({[&] { run_from_text(text, options, point, out[0], 1); },
                             [&] { Muparser(workload).evaluate(point, out[1]); }},
                            30);
    require_same_values(out[0], out[1], workload.name);
    series.add(workload, times[0], times[1], 1);
  }
  series.report(run);
}

void automatic_choice(Run& run) {
  constexpr std::size_t longest_call = 1000;
  const std::array options = {options_for(run, "auto"), options_for(run, "tape"), options_for(run, "jit")};
  for (const std::size_t total : {10UL, 1000UL, 100'000UL, 10'000'000UL}) {
    const Points points(std::min(total, longest_call));
    Series series(fmt::format("time of auto against the better engine, {} points", total), at_most(2.5),
                  at_most(2.5));
    for (const Workload& workload : read_workloads(run)) {
      const std::string text = ir::join(workload.components, ";");
      const std::size_t size = workload.components.size() * points.count;
      const std::array out = {Array(size), Array(size), Array(size)};
      const auto on = [&](std::size_t engine) {
        return
            [&, engine] { run_from_text(text, options[engine], points, out[engine], total / points.count); };
      };
      const auto times = race({on(0), on(1), on(2)}, 3);
      for (const std::size_t other : {1U, 2U})
        require_same_values(out[0], out[other], workload.name + " on another engine", 0);
      series.add(workload, times[0], std::min(times[1], times[2]), 1);
    }
    series.report(run);
  }
}

/// As a script writes them for a model's load curves.
std::string deck_of_tables(std::size_t count) {
  std::mt19937 generator(1);
  std::string text;
  for (std::size_t number = 1; number <= count; ++number) {
    std::string times = "0";
    std::string values = "0";
    for (unsigned knot = 1; knot < 6; ++knot) {
      times += fmt::format(" {}.{}", knot, generator() % 10);
      values += fmt::format(" {}.{}", generator() % 100, generator() % 100);
    }
    text += fmt::format(
        "--FUNCT{}\nSYMBOLIC_FUNCTION_OF_SPACE_TIME a\nVARIABLE 0 NAME a TYPE linearinterpolation NUMPOINTS "
        "6 TIMES {} VALUES {}\n",
        number, times, values);
  }
  return text;
}

void shared_code(Run& run) {
  const auto compiling = [&](std::size_t count) {
    return [&, text = deck_of_tables(count)] {
      const Deck deck = open_text(text, "tables.dat", options_for(run));
      std::vector<Kernel> kept(deckfn_function_count(deck.get()));
      for (std::size_t i = 0; i < kept.size(); ++i)
        kept[i] = compile(deck, deckfn_function_name(deck.get(), i), space_time_inputs, "f, d(t), d(t,t)");
    };
  };
  const auto emitting = [&](std::size_t count) {
    return [&, text = deck_of_tables(count)] {
      write_image(open_text(text, "tables.dat", options_for(run)), run.scratch + "tables.so");
    };
  };
  const auto times = race({compiling(300), compiling(1), emitting(300), emitting(1)}, 5);
  run.report({"time of jit for 300 six-point tables against one", times[0] / times[1], at_most(5),
              versus(times[0], times[1])});
  run.report({"time to emit them against one", times[2] / times[3], at_most(10), versus(times[2], times[3])});
}

const Group first_value_group("start", first_value);
const Group automatic_group("auto", automatic_choice);
const Group shared_group("shared", shared_code);

}  // namespace
}  // namespace deckfn::bench
