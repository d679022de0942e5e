#include "frontend/fourc/uses/problem.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "frontend/shared/survey.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::fourc::uses {
namespace {

/// When a solver takes another step, if it has steps left.
enum class Stepping : std::uint8_t {
  within_limit,   ///< the next time is at most MAXTIME + 1e-8 dt. The most cautious, so also for solvers not
                  ///< read
  nearly_before,  ///< the time is more than 1e-12 before MAXTIME
  before,         ///< it is before MAXTIME at all
  multiplied,     ///< always, and the time is a product
};

struct Clock {
  /// A pattern.
  std::string_view problem;
  std::string_view section;
  Stepping stepping;
  /// The defaults of the three keys below. NaN where there is none.
  std::array<double, 3> defaults;
  std::array<std::string_view, 3> keys = {"TIMESTEP", "NUMSTEP", "MAXTIME"};
};

constexpr std::array<double, 3> no_defaults = {NAN, NAN, NAN};
constexpr std::array<std::string_view, 3> porous_keys = {
    "time_integration:time_step_size", "time_integration:number_of_time_steps", "total_simulation_time"};

constexpr auto clocks = std::to_array<Clock>({
    {"Structure", "STRUCTURAL DYNAMIC", Stepping::within_limit, {0.05, 200, 5}},
    {"Fluid(|_XFEM)", "FLUID DYNAMIC", Stepping::before, {0.01, 1, 1000}},
    {"(Scalar_Transport|Electrochemistry)",
     "SCALAR TRANSPORT DYNAMIC",
     Stepping::nearly_before,
     {0.1, 20, 1000}},
    {"Thermo", "THERMAL DYNAMIC", Stepping::within_limit, {0.05, 200, 5}},
    {"Ale", "ALE DYNAMIC", Stepping::within_limit, {0.1, 41, 4}},
    {"Particle", "PARTICLE DYNAMIC", Stepping::within_limit, {0.01, 100, 1}},
    {"Fluid_Structure_Interaction", "FSI DYNAMIC", Stepping::within_limit, {0.1, 200, 1000}},
    {"Thermo_Structure_Interaction", "TSI DYNAMIC", Stepping::within_limit, {0.05, 200, 1000}},
    {"Structure_Scalar_Interaction", "SSI CONTROL", Stepping::within_limit, {-1, 200, 1000}},
    {"Structure_Scalar_Thermo_Interaction", "SSTI CONTROL", Stepping::within_limit, {-1, 200, 1000}},
    {"porofluid_pressure_based", "porofluid_dynamic", Stepping::nearly_before, no_defaults, porous_keys},
    {"porofluid_pressure_based_elasticity", "porofluid_elasticity_dynamic", Stepping::nearly_before,
     no_defaults, porous_keys},
    {"porofluid_pressure_based_elasticity_scatra", "porofluid_elasticity_scatra_dynamic",
     Stepping::nearly_before, no_defaults, porous_keys},
    {"Reduced_Lung",
     "reduced_dimensional_lung",
     Stepping::multiplied,
     {NAN, NAN, HUGE_VAL},
     {"dynamics:time_increment", "dynamics:number_of_steps", ""}},
});

/// Without a problem type, that of the only section which has times.
const Clock* clock_of(const Contents& contents, const std::string& type) {
  const auto suits = [&](const Clock& clock) {
    return (type.empty() || fits(clock.problem, type)) && contents.has(clock.section);
  };
  return std::ranges::count_if(clocks, suits) == 1 ? &*std::ranges::find_if(clocks, suits) : nullptr;
}

bool steps_adapt(const Contents& contents, std::string_view section) {
  return std::ranges::any_of(
      std::array{":ADAPTIVE_TIMESTEPPING", "/TIMEADAPTIVITY:KIND", "/TIMEADAPTIVITY:TIMEADAPTON",
                 "/TIMEADAPTIVITY:ADAPTIVE_TIME_STEP_ESTIMATOR"},
      [&](const char* key) {
        return !fits("(|none|no|false|off|0|const_dt)",
                     ir::lower_case(contents.word(std::string(section) + key)));
      });
}

bool takes_step(Stepping stepping, double time, double step, double limit) {
  if (stepping == Stepping::within_limit) return time + step <= limit + (1e-8 * step);
  return time + (stepping == Stepping::nearly_before ? 1e-12 : 0) < limit;
}

std::optional<Run> replay(const Contents& contents, const Clock& clock) {
  // A tenth of a second's work, and more than any solver gets through.
  constexpr double most_steps = 1e8;
  constexpr double most_kept = 1e5;
  const auto number = [&](std::string_view key, double otherwise) {
    const std::string path = fmt::format("{}:{}", clock.section, key);
    return contents.parameter(path) ? ir::parse_real(contents.word(path)).value_or(NAN) : otherwise;
  };
  const double step = number(clock.keys[0], clock.defaults[0]);
  const double count = number(clock.keys[1], clock.defaults[1]);
  Run run{number("TIMEINIT", 0),
          {},
          number(clock.keys[2], clock.defaults[2]),
          steps_adapt(contents, clock.section)};
  const double enough = ((run.limit - run.start) / step) + 2;
  const double steps = std::min(count, enough);
  // A placeholder is NaN, and fails these.
  const bool is_sound = step > 0 && enough >= 1 && steps >= 1 && steps <= most_steps;
  if (!is_sound || !contents.can_read(clock.section)) return {};

  const auto stride = static_cast<std::size_t>(std::ceil(steps / most_kept));
  double time = run.start;
  for (std::size_t done = 0, to_skip = 0;
       done < static_cast<std::size_t>(steps) && takes_step(clock.stepping, time, step, run.limit); ++done) {
    time = clock.stepping == Stepping::multiplied ? static_cast<double>(done + 1) * step : time + step;
    if (to_skip == 0) run.times.push_back(time);
    to_skip = (to_skip == 0 ? stride : to_skip) - 1;
  }
  if (run.times.empty() || !std::isfinite(time)) return {};
  if (run.times.back() != time) run.times.push_back(time);
  return run;
}

void read_elements(const Contents& contents, Problem& problem) {
  problem.may_be_solid = problem.type.empty() || problem.type == "Structure";
  if (problem.type != "Structure") return;
  const std::vector<std::string_view> parts = contents.mesh("STRUCTURE ELEMENTS");
  const auto any_is = [&](std::string_view type) {
    return std::ranges::any_of(
        parts, [&](std::string_view text) { return text.find(type) != std::string_view::npos; });
  };
  if (any_is("SOLID") || any_is("WALL") || contents.has("STRUCTURE GEOMETRY") ||
      contents.has("STRUCTURE DOMAIN")) {
    problem.most_dofs = problem.dimension;
  } else if (any_is("BEAM") || any_is("SHELL")) {
    problem.may_be_solid = false;
  }
}

}  // namespace

Problem read_problem(const Contents& contents) {
  Problem problem;
  for (const char* path : {"PROBLEM TYPE:PROBLEMTYPE", "PROBLEM TYPE:PROBLEMTYP", "PROBLEM TYP:PROBLEMTYP",
                           "PROBLEM TYP:PROBLEMTYPE"}) {
    if (problem.type.empty()) problem.type = contents.word(path);
  }
  if (contents.word("PROBLEM SIZE:DIM") == "2") problem.dimension = 2;
  read_elements(contents, problem);
  const std::string scheme =
      contents.word("STRUCTURAL DYNAMIC:DYNAMICTYPE") + contents.word("STRUCTURAL DYNAMIC:DYNAMICTYP");
  problem.is_static = ir::lower_case(scheme) == "statics";
  problem.has_inertia = problem.type == "Structure" && contents.can_read("STRUCTURAL DYNAMIC") &&
                        !problem.is_static && std::ranges::all_of(scheme, ir::is_name_character);
  if (const Clock* clock = clock_of(contents, problem.type)) problem.run = replay(contents, *clock);
  return problem;
}

}  // namespace deckfn::frontend::fourc::uses
