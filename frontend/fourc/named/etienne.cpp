#include "frontend/fourc/named/compressible.h"

namespace deckfn::frontend::fourc::named {
namespace {

struct Solid {
  /// The shear modulus, Poisson's ratio and the density.
  Value G, nu, rho;
};

Solid elastic_solid(Context& context) {
  const Material& material = context.material("MAT_STRUCT", "MAT_Struct_StVenantKirchhoff");
  const double E = material.real("YOUNG");
  const double nu = material.real("NUE");
  if (E <= 0) material.refuse("YOUNG", "must be positive");
  if (nu < -1 || nu >= 0.5) material.refuse("NUE", "must be at least -1 and below 0.5");
  return {context.constant(E) / (2 * (1 + nu)), nu, material.real("DENS")};
}

/// How far the interface has risen from y = 1.
Value interface_lift(const SpaceTime& at) {
  return cos(2 * pi * at.t) * cos(pi * at.x) * pow(sin(pi * at.x), 3) / 5;
}

/// How far the solid slides sideways for each unit of depth.
Value interface_shear(const SpaceTime& at) { return 1 + cos(2 * pi * at.t) * cos(2 * pi * at.x) / 6; }

Values displacement_at(const SpaceTime& at) { return {(1 - at.y) * interface_shear(at), interface_lift(at)}; }

}  // namespace

Compressible etienne_cfd(Context& context) {
  WeakFluid fluid = weak_fluid(context, "MAT");
  const SpaceTime at = context.space_time();
  const auto [x, y, z, t] = at;
  const Value h = 1 - 5 * square(x) * square(x - 1) * (2 * x - 1);
  const Value y3 = pow(y, 3);
  const Value u = pow(y, 4) * pow(h, 5) - (2.0 / 3) * y3 * square(pow(h, 3)) - pow(y3, 3) / 3;
  const Value v = pow(y, 4) * pow(h, 4) * (h - y) * at.dx(h);
  fluid.mu = (1 + square(x) + square(y)) / 10;
  return {at, fluid, u, v, square(x) + square(y)};
}

Compressible etienne_fsi(Context& context) {
  WeakFluid fluid = weak_fluid(context, "MAT_FLUID");
  const Solid solid = elastic_solid(context);
  const SpaceTime at = context.space_time();
  const Value y = at.y;
  const Value h = 1 + interface_lift(at);
  const Value k = 7 * square(cos(2 * pi * at.t)) - 8;
  const Value a = at.dx(h);
  const Value b = at.dt(a);
  const Value q = k * square(h) * (1 + square(a));
  const Value u = k * (pow(h, 3) - 3 * y * square(h) + 2 * pow(y, 3)) / 3;
  const Value v = at.dt(h) + k * y * h * a * (y - h);
  // The viscosity and the pressure that balance the solid's traction on the interface.
  fluid.mu = solid.G * (a - interface_shear(at)) / (q * (1 + square(a)) + b * (1 - square(a)));
  return {at, fluid, u, v, fluid.mu * a * (q - b)};
}

Values etienne_displacement(Context& context) {
  static_cast<void>(elastic_solid(context));
  return displacement_at(context.space_time());
}

/// The residual of linear elastodynamics in plane strain.
Values etienne_solid_force(Context& context) {
  const Solid solid = elastic_solid(context);
  const SpaceTime at = context.space_time();
  const Values d = displacement_at(at);
  const Value W = solid.G / (1 - 2 * solid.nu) * (at.dx(d[0]) + at.dy(d[1]));
  const auto M = [&](Value f) { return solid.rho * at.dt(at.dt(f)) - solid.G * at.laplacian(f); };
  return {M(d[0]) - at.dx(W), M(d[1]) - at.dy(W)};
}

}  // namespace deckfn::frontend::fourc::named
