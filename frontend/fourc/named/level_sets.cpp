#include "frontend/fourc/named/level_sets.h"

#include <algorithm>
#include <cmath>

namespace deckfn::frontend::fourc::named {
namespace {

struct Vector {
  Value x, y, z;
};

Vector operator+(const Vector& a, const Vector& b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
Vector operator-(const Vector& a, const Vector& b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
Vector operator*(const Vector& a, Value factor) { return {a.x * factor, a.y * factor, a.z * factor}; }
Value dot(const Vector& a, const Vector& b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
Value length(const Vector& a) { return sqrt(dot(a, a)); }
Value length(Value a, Value b) { return sqrt(square(a) + square(b)); }

Vector unit_vector(const Context& context, std::string_view name) {
  const std::vector<double> given = context.reals(name);
  const double largest = std::max({std::abs(given[0]), std::abs(given[1]), std::abs(given[2])});
  if (largest == 0) context.refuse(name, "must not be the zero vector");
  // Scaling by a power of two changes no bit of the result, and keeps the squares in range.
  const auto entry = [&](std::size_t i) {
    return context.constant(std::scalbn(given[i], -std::ilogb(largest)));
  };
  const Vector v{entry(0), entry(1), entry(2)};
  return {v.x / length(v), v.y / length(v), v.z / length(v)};
}

/// A centre that swings out from ORIGIN by DISTANCE, and back.
struct Swing {
  /// From the centre to the point.
  Vector r;
  Vector velocity;
};

Swing swing_at(const Context& context, const SpaceTime& at, bool moves) {
  const Vector d = unit_vector(context, "DIRECTION");
  const std::vector<double> origin = context.reals("ORIGIN");
  const Value L = context["DISTANCE"];
  const Value travelled = moves ? (L / 2) * (1 - cos(2 * context["MAXSPEED"] * at.t / L)) : L / 2;
  const Vector centre = Vector{origin[0], origin[1], origin[2]} + d * travelled;
  return {Vector{at.x, at.y, at.z} - centre, d * at.dt(travelled)};
}

/// 4C's stand-in for the cross product k x w, which it is only if k.x is 0.
Vector skew(const Vector& k, const Vector& w) {
  return {k.y * w.z - k.z * w.y, k.z * w.x + k.x * w.z, -k.y * w.x};
}

struct Torus {
  Vector r;
  Vector velocity;
  /// The point's distance along the torus's axis, and from it.
  Value zeta, rho;
};

void warn_unless_rigid(Context& context, const Vector& k, const Vector& n) {
  if (k.x.constant() != 0.0) {
    context.warn(
        "ROTATION_VEC",
        "has an x part, for which 4C's cross product is wrong: the values are 4C's, and the motion is "
        "not rigid");
  }
  if (n.x.constant() != 0.0 || n.y.constant() != 0.0) {
    context.warn(
        "ORIENTVEC_TORUS",
        "is not along z, and 4C turns only its z part: the values are 4C's, and the motion is not rigid");
  }
}

Torus torus_of(Context& context) {
  const SpaceTime at = context.space_time();
  auto [r, velocity] = swing_at(context, at, context.real("DISTANCE") > 1e-14);
  Vector axis = unit_vector(context, "ORIENTVEC_TORUS");
  if (context.real("ROTATION_SPEED") != 0) {
    const Vector k = unit_vector(context, "ROTATION_VEC");
    warn_unless_rigid(context, k, axis);
    const Value full_speed = 2 * pi * context["ROTATION_SPEED"];
    const Value T = context["ROTATION_RAMPTIME"];
    const Value omega =
        select(not_equal(T, 0) && at.t < T, full_speed * (1 - cos(pi * at.t / T)) / 2, full_speed);
    // As in 4C, a product and not the integral of omega.
    const Value theta = omega * at.t;
    const Vector e{0, 0, axis.z};
    axis = e * cos(theta) + skew(k, e) * sin(theta) + k * dot(k, e) * (1 - cos(theta));
    velocity = velocity + skew(k, r) * omega;
  }
  const Value zeta = dot(axis, r);
  return {r, velocity, zeta, length(r - axis * zeta)};
}

}  // namespace

Values forward_facing_step(Context& context) {
  const SpaceTime at = context.space_time();
  return {larger(0.75 - at.x, at.y - 0.75)};
}

Values water_column(Context& context) {
  const SpaceTime at = context.space_time();
  const Value a = at.x - 0.146;
  const Value b = at.y - 0.292;
  return {select(a > 0 && b > 0, length(a, b), larger(a, b))};
}

Values zalesaks_disk(Context& context) {
  constexpr double radius = 0.15;
  constexpr double centre = 0.25;
  constexpr double half_slot = 0.025;
  constexpr double slot_bottom = 0.15;
  const auto [x, y, z, t] = context.space_time();
  const Value a = abs(x) - half_slot;
  const Value h = sqrt(context.constant((radius * radius) - (half_slot * half_slot)));
  const Value s = length(x, y - centre);
  Value nearest = 99999;
  const auto consider = [&nearest](Value candidate, Value applies) {
    nearest = select(applies && abs(candidate) < abs(nearest), candidate, nearest);
  };
  consider(length(a, y - centre - h), 1);              // the slot's mouth
  consider(-length(a, y - slot_bottom), 1);            // its corners
  consider(-a, slot_bottom <= y && y <= centre + h);   // its sides
  consider(y - slot_bottom, a <= 0);                   // its bottom
  consider(s - radius, y - centre <= h * s / radius);  // the arc
  return {nearest};
}

Values moving_cylinder(Context& context) {
  const Vector r = swing_at(context, context.space_time(), context.real("DISTANCE") != 0).r;
  return {length(r.x, r.y) - context["RADIUS"]};
}

Values moving_torus(Context& context) {
  const Torus torus = torus_of(context);
  return {length(torus.rho - context["RADIUS"], torus.zeta) - context["RADIUS_TUBE"]};
}

Values torus_velocity(Context& context) {
  const Vector velocity = torus_of(context).velocity;
  return {velocity.x, velocity.y, velocity.z};
}

Values torus_slip_length(Context& context) {
  const long long form = context.integer("SLIP_FUNCT");
  if (form < 0 || form > 4) context.refuse("SLIP_FUNCT", fmt::format("must be from 0 to 4, not {}", form));
  const Torus torus = torus_of(context);
  if (form == 0) return {0};
  const Value distance = form <= 2 ? length(torus.r) : torus.rho;
  return {exp((form % 2 == 1 ? 100 : -100) * (distance - 0.5))};
}

}  // namespace deckfn::frontend::fourc::named
