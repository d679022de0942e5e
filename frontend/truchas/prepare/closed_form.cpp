#include "frontend/truchas/prepare/closed_form.h"

#include <algorithm>
#include <cmath>

#include "frontend/truchas/limits.h"
#include "frontend/truchas/prepare/polynomial.h"
#include "frontend/truchas/prepare/table_fit.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::truchas {
namespace {

constexpr std::size_t table_intervals = 200'000;

std::vector<double> sample_points(const Use& use, const std::string& subject, const PrepareRequest& request) {
  auto range = request.ranges.find(use.function);
  if (range == request.ranges.end()) range = request.ranges.find("");
  if (range == request.ranges.end())
    ir::fail(use.span, "{}; give the range of a table for it with --range FROM:TO", subject);
  const auto [from, to] = range->second;
  std::vector<double> x;
  for (std::size_t i = 0; i <= table_intervals; ++i) {
    const double next =
        i == table_intervals ? to : from + ((to - from) * static_cast<double>(i) / table_intervals);
    if (x.empty() || next > x.back()) x.push_back(next);
  }
  return x;
}

}  // namespace

std::string closed_form(const Lowered& lowered, std::span<const std::size_t> places, const UseSite& site,
                        const PrepareRequest& request, std::vector<ir::Diagnostic>& notes) {
  const Use& use = site.use;
  const ir::Function& function = lowered.function;
  const bool integrates = site.rule->handling == Handling::integrates;
  const auto note = [&](std::string_view what) {
    notes.push_back(ir::diagnose(
        ir::Severity::note, use.span,
        fmt::format("{} takes no library, so {} is written as {}", use.key, ir::quote(use.function), what)));
  };
  if (auto variables = polynomial_variables(function, places, integrates)) {
    note("a polynomial");
    return *variables;
  }

  const std::string subject =
      fmt::format("{} takes no library, and {} is no polynomial that the solver takes there", use.key,
                  ir::quote(use.function));
  const std::vector<bool> used = ir::used_inputs(function);
  std::optional<std::size_t> place;
  for (std::size_t i = 0; i < used.size(); ++i) {
    if (!used[i]) continue;
    if (place.value_or(places[i]) != places[i] || (lowered.takes_any_inputs && use.arguments.size() != 1))
      ir::fail(use.span, "{}, nor a function of one variable for a table", subject);
    place = places[i];
  }
  const std::size_t dimension = place.value_or(0);
  const std::string variable =
      use.arguments.empty() ? fmt::format("v{}", dimension + 1) : use.arguments[dimension];
  const std::vector<double> x = sample_points(use, subject, request);
  const std::vector<double> y = request.sample(function, x);
  if (const auto bad = std::ranges::find_if_not(y, [](double value) { return std::isfinite(value); });
      bad != y.end()) {
    ir::fail(use.span, "{} cannot become a table, since it is not finite at {} = {}", ir::quote(use.function),
             variable, x[static_cast<std::size_t>(bad - y.begin())]);
  }

  const TableFit fit = fit_table(x, y, solver_table_points);
  const double largest = std::abs(std::ranges::max(y, {}, [](double value) { return std::abs(value); }));
  note(
      fmt::format("a table of {} points over {} = {} to {}; its largest error is {:.2g}, at {:.6g}, or "
                  "{:.2g} of the largest value",
                  fit.knots.size(), variable, x.front(), x.back(), fit.error, x[fit.worst],
                  largest > 0 ? fit.error / largest : 0));
  std::string text = fmt::format("  type = 'tabular'\n  tabular_dim = {}\n", dimension + 1);
  // An enthalpy that stayed level would have no heat capacity.
  if (!integrates) text += "  tabular_extrap = 'linear'\n";
  for (std::size_t k = 0; k < fit.knots.size(); ++k)
    text += fmt::format("  tabular_data(:,{}) = {}, {}\n", k + 1, x[fit.knots[k]], y[fit.knots[k]]);
  return text;
}

}  // namespace deckfn::frontend::truchas
