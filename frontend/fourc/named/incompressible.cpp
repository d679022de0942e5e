#include "frontend/fourc/named/incompressible.h"

namespace deckfn::frontend::fourc::named {
namespace {

constexpr std::string_view newtonian_kind = "MAT_fluid";

Incompressible still_fluid(Context& context, const Material& material) {
  Incompressible flow;
  flow.at = context.space_time();
  flow.mu = context.constant(material.real("DYNVISCOSITY"));
  flow.rho = context.constant(material.real("DENSITY"));
  flow.convects = !context.has("ISSTOKES") || context.integer("ISSTOKES") == 0;
  return flow;
}

}  // namespace

Incompressible steady_beltrami(Context& context) {
  Incompressible flow = still_fluid(context, context.material("MAT", newtonian_kind));
  const auto [x, y, z, t] = flow.at;
  const double a = pi / 4;
  const Value A = exp(a * (x + y - 2 * z));
  const Value B = exp(a * (x + z - 2 * y));
  const Value C = exp(a * (y + z - 2 * x));
  flow.u = a * (A - B);
  flow.v = a * (C - A);
  flow.w = a * (B - C);
  flow.p = 3 * a * a * flow.rho * (1 / A + 1 / B + 1 / C);
  return flow;
}

Incompressible kim_moin(Context& context) {
  Incompressible flow = still_fluid(context, context.material("MAT", newtonian_kind));
  const auto [x, y, z, t] = flow.at;
  const Value g = context.integer("ISSTAT") != 0 ? Value(1) : exp(-8 * pi * pi * (flow.mu / flow.rho) * t);
  flow.u = -cos(2 * pi * x) * sin(2 * pi * y) * g;
  flow.v = sin(2 * pi * x) * cos(2 * pi * y) * g;
  flow.p = -(flow.rho / 4) * (cos(4 * pi * x) + cos(4 * pi * y)) * square(g);
  return flow;
}

Values velocity_and_pressure(const Incompressible& flow) { return {flow.u, flow.v, flow.w, flow.p}; }

Values velocity_gradient(const Incompressible& flow) {
  Values gradient;
  for (const Value f : {flow.u, flow.v, flow.w})
    gradient.insert(gradient.end(), {flow.at.dx(f), flow.at.dy(f), flow.at.dz(f)});
  return gradient;
}

Values momentum_residual(const Incompressible& flow) {
  const SpaceTime& at = flow.at;
  const auto transport = [&](Value f) {
    if (f.constant()) return Value(0);
    const Value convection = flow.u * at.dx(f) + flow.v * at.dy(f) + flow.w * at.dz(f);
    return (flow.convects ? at.dt(f) + convection : at.dt(f)) - (flow.mu / flow.rho) * at.laplacian(f);
  };
  return {transport(flow.u) + at.dx(flow.p) / flow.rho, transport(flow.v) + at.dy(flow.p) / flow.rho,
          transport(flow.w) + at.dz(flow.p) / flow.rho};
}

Values unsteady_beltrami(Context& context) {
  const Incompressible fluid = still_fluid(context, context.first_material({newtonian_kind}));
  const SpaceTime& at = fluid.at;
  constexpr double a = pi / 4;
  constexpr double d = pi / 2;
  const Value g = exp(-context["c1"] * (fluid.mu / fluid.rho) * (d * d) * at.t);
  const auto F = [](Value x, Value y, Value z) {
    return -a * (exp(a * x) * sin(a * y + d * z) + exp(a * z) * cos(a * x + d * y));
  };
  const Value u = F(at.x, at.y, at.z);
  const Value v = F(at.y, at.z, at.x);
  const Value w = F(at.z, at.x, at.y);
  // The textbook's pressure decays with g^2; 4C's does not.
  return {u * g, v * g, w * g, -(fluid.rho / 2) * (square(u) + square(v) + square(w)) * g};
}

Values kim_moin_stress(Context& context) {
  if (context.real("AMPLITUDE") != 1) context.refuse("AMPLITUDE", "must be 1: 4C has no other");
  const auto [at, u, v, w, p, mu, rho, convects] = kim_moin(context);
  return {2 * mu * at.dx(u) - p, 2 * mu * at.dy(v) - p, -p, 0, 0, 0};
}

}  // namespace deckfn::frontend::fourc::named
