#include "tools/cli/plot_sweep.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "ir/support/spelling.h"
#include "tools/cli/console.h"
#include "tools/cli/usage.h"

namespace deckfn::cli {
namespace {

constexpr std::size_t default_points = 20'001;

std::vector<std::string> inputs_in_use(const deckfn_function_info& function) {
  std::vector<std::string> names;
  for (std::size_t i = 0; i < function.input_count; ++i) {
    if (function.input_used[i] != 0) names.emplace_back(function.inputs[i]);
  }
  return names;
}

/// A `t` may be given a temperature, and a `v2` the time.
bool is_time(const deckfn_function_info& function, std::size_t input, const deckfn_usage& usage) {
  const std::string_view name = function.inputs[input];
  bool is_passed = false;
  for (const deckfn_use* use : uses_in(&usage)) {
    if (std::string_view(use->function) != function.name || use->argument_count == 0) continue;
    const std::span arguments(use->arguments, use->argument_count);
    const bool goes_by_name = std::ranges::find(arguments, name) != arguments.end();
    is_passed =
        goes_by_name ? name == "t" : input < arguments.size() && std::string_view(arguments[input]) == "t";
    if (!is_passed) return false;
  }
  return is_passed || (name == "t" && std::string_view(function.kind) != "ARRHENIUS_FUNCTION");
}

std::optional<Axis> sweep_of_run(const deckfn_deck& deck, const deckfn_function_info& function) {
  const UsageHandle usage = find_usage(deck);
  const std::string_view table_input = function.table_input;
  for (std::size_t i = 0; usage && usage->has_run != 0 && i < function.input_count; ++i) {
    if (function.input_used[i] == 0 || !is_time(function, i, *usage)) continue;
    // Tables that the run never reaches are those of a restart.
    if (table_input == function.inputs[i] && function.table_from >= usage->run_to) break;
    return Axis{function.inputs[i], usage->run_from, usage->run_to, default_points, true};
  }
  return {};
}

}  // namespace

bool add_default_sweep(const deckfn_deck& deck, const deckfn_function_info& function,
                       std::vector<Axis>& axes) {
  const std::optional<Axis> run = sweep_of_run(deck, function);
  const Axis sweep =
      run.value_or(Axis{function.table_input, function.table_from, function.table_to, default_points, true});
  const std::vector<std::string> used = inputs_in_use(function);
  const double length = (sweep.to - sweep.from) * default_points;
  if (sweep.name.empty() || std::ranges::find(axes, sweep.name, &Axis::name) != axes.end() || length <= 0 ||
      !std::isfinite(length)) {
    wrong_call(fmt::format("say what to draw {} over with a sweep, such as --at {}=0:1:201",
                           ir::printable(function.name), used.empty() ? "t" : ir::printable(used.back())));
  }
  if (axes.empty()) {
    for (const std::string& name : used) {
      if (name == sweep.name) continue;
      print_message(fmt::format("warning: {0} is taken as 0; --at {0}=... sets it", ir::printable(name)));
      axes.push_back({name});
    }
  }
  axes.push_back(sweep);
  return run.has_value();
}

std::vector<double> knot_samples(const deckfn_deck& deck, const deckfn_function_info& function,
                                 const Axis& sweep) {
  if (sweep.name != function.table_input) return {};
  const auto [low, high] = std::minmax(sweep.from, sweep.to);
  double* knots = nullptr;
  std::size_t count = 0;
  require_ok(deckfn_function_knots(&deck, function.name, low, high, &knots, &count));
  const std::unique_ptr<double, decltype(&deckfn_free)> owner(knots, &deckfn_free);
  std::vector<double> samples;
  for (std::size_t i = 0; i < count; ++i) {
    // Far enough for both sides of a jump, past 4C's tolerance and the rounding of a wrap.
    const double beside = 1e-13 + (1e-14 * std::abs(knots[i]));
    samples.insert(samples.end(), {knots[i] - beside, knots[i], knots[i] + beside});
    if (i > 0) samples.push_back((knots[i - 1] / 2) + (knots[i] / 2));
  }
  std::erase_if(samples, [low = low, high = high](double sample) { return sample <= low || high <= sample; });
  std::ranges::sort(samples);
  if (sweep.to < sweep.from) std::ranges::reverse(samples);
  return samples;
}

}  // namespace deckfn::cli
