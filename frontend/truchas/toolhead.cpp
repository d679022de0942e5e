#include "frontend/truchas/toolhead.h"

#include <cmath>

#include "frontend/truchas/values.h"

namespace deckfn::frontend::truchas {
namespace {

double read_spread(const Namelist& namelist) {
  const std::string& type = namelist.text("laser_type");
  const bool is_beam = type == "gaussian beam";
  if (!is_beam && type != "gaussian") namelist.refuse("laser_type", {"gaussian", "gaussian beam"});
  // The solver asks for all three, but takes the beam's width at its focus everywhere.
  if (is_beam) namelist.require({"laser_waist_radius", "laser_wave_length", "laser_beam_quality_factor"});
  const std::string_view name = is_beam ? "laser_waist_radius" : "laser_sigma";
  const double width = namelist.real(name);
  const double spread = width * width * (is_beam ? 0.5 : 2);
  if (!std::isnormal(spread)) ir::fail(namelist[name].span(), "{} cannot be {}", name, width);
  return spread;
}

}  // namespace

bool aborts_solver(const Namelist& toolhead) {
  return toolhead["laser_type"].text == "gaussian beam" && toolhead["laser_power_func"].given();
}

Toolhead read_toolhead(const Group& group, const Outline& outline) {
  const Namelist namelist(group);
  namelist.require({"name"});
  const auto referred_to = [&](GroupKind kind, std::string_view variable) {
    const std::string& name = namelist.text(variable);
    return &outline.resolve(kind, name, namelist[variable].span());
  };
  Toolhead head;
  ir::Diagnostics faults;
  faults.attempt([&] { head.toolpath = referred_to(GroupKind::toolpath, "toolpath"); });
  faults.attempt([&] {
    head.direction = namelist.direction("laser_direction");
    const double length = length_of(head.direction);
    for (double& part : head.direction) part /= length;
  });
  faults.attempt([&] { head.time_constant = namelist.real("laser_time_const"); });
  faults.attempt([&] { head.spread = read_spread(namelist); });
  faults.attempt([&] {
    if (namelist.has_first_of("laser_power", "laser_power_func")) {
      head.power = namelist.real("laser_power");
    } else {
      head.power_function = referred_to(GroupKind::function, "laser_power_func");
      head.power_place = namelist["laser_power_func"].span();
    }
  });
  faults.raise();
  return head;
}

}  // namespace deckfn::frontend::truchas
