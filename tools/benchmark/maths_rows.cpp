// Single maths functions that no workload has, against compiled C.
#include <fmt/core.h>

#include "tools/benchmark/series.h"

namespace deckfn::bench {
namespace {

struct MathsFunction {
  const char* name;
  double from;
  double to;
};

void maths_against_compiled_c(Run& run) {
  Series series("maths functions against compiled C", at_least(1), at_least(1));
  for (const auto [name, from, to] : std::to_array<MathsFunction>({{"erf", -4, 4},
                                                                   {"erfc", -2, 6},
                                                                   {"expm1", -3, 3},
                                                                   {"log1p", -0.9, 9},
                                                                   {"cbrt", -100, 100},
                                                                   {"asinh", -10, 10},
                                                                   {"acosh", 1, 10},
                                                                   {"atanh", -0.99, 0.99}})) {
    Points points;
    points.x = Array::random(points.count, 1, from, to);
    const Workload workload{name, {fmt::format("{}(x)", name)}};
    const std::array out = {results_of(workload), results_of(workload)};
    // Only the IR's text form has all of them.
    const Deck deck = open_text(
        fmt::format(R"(deckfn-ir 1 function "f" inputs [ "x" ] %0 = input "x" %1 = {} %0 output %1 end)",
                    name),
        "maths.dfir", options_for(run));
    const auto times = race({points.evaluating(compile(deck, "f", space_time_inputs), out[0]),
                             points.in_c(run, workload, "", out[1])});
    require_same_values(out[0], out[1], name);
    series.add(workload, times[0], times[1]);
  }
  series.report(run);
}

const Group maths_group("maths", maths_against_compiled_c);

}  // namespace
}  // namespace deckfn::bench
