#include "frontend/fourc/named/slip_flows.h"

#include <cmath>
#include <limits>

namespace deckfn::frontend::fourc::named {
namespace {

/// The condition on one cylinder: A radius + B weight = speed.
struct SlipWall {
  double radius;
  double weight;
  double speed;
};

/// `normal` is 1 where the fluid is outside the cylinder, and -1 where it is inside.
SlipWall slip_wall(const Context& context, const std::string& suffix, double normal) {
  const double R = context.positive("RADIUS" + suffix);
  const double slip = context.real("SLIPLENGTH" + suffix);
  return {R, (1 / R) + (normal * 2 * slip / (R * R)),
          context.real("VEL_THETA" + suffix) + (slip * context.real("TRACTION_THETA" + suffix))};
}

/// The weights of the box's cubic and septic parts.
std::vector<double> box_weights(const Context& context, long long variant) {
  if (variant == 1 || variant == 4) return {2, 0};
  if (variant == 2) return {0, 1};
  if (context.has("COMBINATION")) return context.reals("COMBINATION");
  if (variant == 3) context.refuse("COMBINATION", "is missing, and CASE 3 needs it");
  return {0, 0};
}

Value box_pressure(Value x, Value y, long long variant) {
  if (variant <= 2) return 0;
  if (variant == 5) return square(x - 1) * square(y + 1) - 16.0 / 9;
  return x * polynomial(square(x), {3, -4.5, 2.025}) * polynomial(square(y), {1, -4.5, 3.375, -1.0125});
}

}  // namespace

Values taylor_couette(Context& context) {
  const SlipWall inner = slip_wall(context, "_I", 1);
  const SlipWall outer = slip_wall(context, "_O", -1);
  if (inner.radius == outer.radius) context.refuse("RADIUS_O", "must differ from RADIUS_I");
  const double determinant = (inner.radius * outer.weight) - (outer.radius * inner.weight);
  const double rounding = 4 * std::numeric_limits<double>::epsilon() *
                          ((inner.radius / outer.radius) + std::abs(outer.radius * inner.weight));
  if (!(std::abs(determinant) > rounding))
    context.refuse("SLIPLENGTH_I", "and SLIPLENGTH_O make the conditions on the two walls singular");
  const double A = ((inner.speed * outer.weight) - (outer.speed * inner.weight)) / determinant;
  const double B = ((inner.radius * outer.speed) - (outer.radius * inner.speed)) / determinant;

  const Value Ri = context.constant(inner.radius);
  const Value Ro = context.constant(outer.radius);
  const auto J = [&](Value R) {
    return A * A * pow(R, 4) / 8 + A * B * square(R) * (log(R) - 0.5) - (B * B / 2) * log(R);
  };
  // So that the mean pressure over the annulus is zero.
  const Value C = 2 * (J(Ri) - J(Ro)) / (square(Ro) - square(Ri));
  const SpaceTime at = context.space_time();
  const Value q = square(at.x) + square(at.y);
  return {-(A + B / q) * at.y, (A + B / q) * at.x, 0, A * A * q / 2 + A * B * log(q) - B * B / (2 * q) + C};
}

Incompressible urquiza_box(Context& context) {
  for (const char* side : {"LENGTHX", "LENGTHY"}) {
    if (context.real(side) != 1) context.refuse(side, "must be 1: 4C has no other box");
  }
  if (context.real("ROTATION") != 0) context.refuse("ROTATION", "must be 0: 4C has no other box");
  const long long variant = context.integer("CASE");
  if (variant < 1 || variant > 5) context.refuse("CASE", fmt::format("must be from 1 to 5, not {}", variant));
  const std::vector<double> weights = box_weights(context, variant);
  const auto swirl = [&](Value along, Value across) {
    return weights[0] * across * (1 - square(along)) + weights[1] * pow(across, 3) * (1 - pow(along, 4));
  };
  const SpaceTime at = context.space_time();
  const Value nu = context["VISCOSITY"] / context["DENSITY"];
  return {at, swirl(at.x, at.y), -swirl(at.y, at.x), 0, box_pressure(at.x, at.y, variant), nu, 1};
}

Values wall_traction(const Incompressible& flow) {
  const SpaceTime& at = flow.at;
  const auto on_wall = [](Value coordinate) { return abs(abs(coordinate) - 1) < 1e-13; };
  const auto outward = [&](Value coordinate) { return select(coordinate < 0, -flow.mu, flow.mu); };
  const auto by_wall = [&](Value on_x_wall, Value on_y_wall) {
    return select(equal(on_wall(at.x), on_wall(at.y)), std::numeric_limits<double>::quiet_NaN(),
                  select(on_wall(at.x), on_x_wall, on_y_wall));
  };
  const Value shear = at.dy(flow.u) + at.dx(flow.v);
  return {by_wall(outward(at.x) * 2 * at.dx(flow.u), outward(at.y) * shear),
          by_wall(outward(at.x) * shear, outward(at.y) * 2 * at.dy(flow.v)), by_wall(0, 0)};
}

}  // namespace deckfn::frontend::fourc::named
