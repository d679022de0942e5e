// Large functions, whose time must grow with the work that a point needs and no faster.
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "tools/benchmark/workloads.h"

namespace deckfn::bench {
namespace {

/// Synthetic turbulence: each component has its own amplitude for each mode.
Workload turbulence(int modes) {
  const Array numbers = Array::random(7 * static_cast<std::size_t>(modes), 1, 0.1, 3);
  Workload workload{"turbulence", {"0", "0", "0"}};
  for (std::size_t first = 0; first < numbers.size(); first += 7) {
    const auto own = numbers.subspan(first);
    for (std::size_t k = 0; k < 3; ++k)
      workload.components[k] +=
          fmt::format("+{}*sin({}*x+{}*y+{}*z+{}*t)", own[4 + k], own[0], own[1], own[2], own[3]);
  }
  return workload;
}

void shared_terms(Run& run) {
  const Points points(256);
  const Array out(3 * points.count);
  std::vector<std::function<void()>> contenders;
  for (const int modes : {1900, 2100, 9000})
    contenders.push_back(points.evaluating(
        compile(turbulence(modes).open(options_for(run)), "FUNCT1", space_time_inputs), out));
  const std::vector<double> times = race(contenders, 10);
  const auto detail = [&](std::size_t k) { return versus(times[k] / 256, times[0] / 256) + " a point"; };
  run.report({"time of three components that share 2100 sines against 1900", times[1] / times[0],
              at_most(1.4), detail(1)});
  run.report({"... 9000 against 1900", times[2] / times[0], {}, detail(2)});
}

/// A torch that welds one pass after another: forth, back, and along an arc.
std::string weld(int passes) {
  std::string body = R"(function heat(p, t)\n)";
  for (int k = 0; k < passes; ++k) {
    const std::array paths = {fmt::format("(p[1] - (t - {}))^2 + (p[2] - {})^2", k, 0.3 + (0.001 * k)),
                              fmt::format("(p[1] - ({} - t))^2 + (p[2] - {})^2", k + 1, 0.3 + (0.001 * k)),
                              fmt::format("(p[1] - cos(t - {0}))^2 + (p[2] - sin(t - {0}))^2", k)};
    body += fmt::format(R"({} t < {}\n {} * exp(-3 * ({} + p[3]^2) / {})\n)", k == 0 ? "if" : "elseif", k + 1,
                        900 + k, paths[static_cast<std::size_t>(k) % paths.size()], 0.2 + (0.001 * k));
  }
  return fmt::format(R"({{functions: [{{label: "heat", custom_julia: {{return_type: "scalar", julia_function:
      {{function_name: "heat", function_body: "{}else\n 0.0\n end\n end"}}}}}}]}})",
                     body);
}

void branches_on_time(Run& run) {
  const Points first;
  Points late = first;
  late.t = 399.5;
  const std::array out = {Array(), Array(), Array()};
  const auto kernel_of = [&](int passes) {
    return compile(open_text(weld(passes), "weld.iga", options_for(run)), "heat", space_time_inputs);
  };
  const Kernel chain = kernel_of(500);
  const std::vector<double> times = race({first.evaluating(kernel_of(1), out[0]),
                                          first.evaluating(chain, out[1]), late.evaluating(chain, out[2])});
  require_same_values(out[1], out[0], "the first pass of a weld", 0);
  const double slower = std::max(times[1], times[2]);
  run.report({"time of a chain of 500 branches on t against one", slower / times[0], at_most(3),
              versus(slower / batch_size, times[0] / batch_size) + " a point"});
}

const Group cliffs_group("cliffs", [](Run& run) {
  shared_terms(run);
  branches_on_time(run);
});

}  // namespace
}  // namespace deckfn::bench
