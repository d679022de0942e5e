#include "frontend/fourc/named/compressible.h"

namespace deckfn::frontend::fourc::named {
namespace {

/// The viscous stress over the viscosity.
struct Deviator {
  Value xx, yy, xy;
};

Deviator deviator_of(const Compressible& flow) {
  const auto& [at, fluid, u, v, p] = flow;
  return {(4 * at.dx(u) - 2 * at.dy(v)) / 3, (4 * at.dy(v) - 2 * at.dx(u)) / 3, at.dy(u) + at.dx(v)};
}

Value mass_residual(const Compressible& flow) {
  const Value rho = flow.density();
  return flow.at.dt(rho) + flow.at.dx(rho * flow.u) + flow.at.dy(rho * flow.v);
}

Values with_momentum_residuals(Value mass, const Compressible& flow, Value rho) {
  const auto& [at, fluid, u, v, p] = flow;
  const Deviator e = deviator_of(flow);
  const Value shear_flux = rho * u * v - fluid.mu * e.xy;
  return {mass, at.dt(rho * u) + at.dx(rho * u * u + p - fluid.mu * e.xx) + at.dy(shear_flux),
          at.dt(rho * v) + at.dx(shear_flux) + at.dy(rho * v * v + p - fluid.mu * e.yy)};
}

}  // namespace

WeakFluid weak_fluid(Context& context, std::string_view parameter) {
  const Material& material = context.material(parameter, "MAT_fluid_weakly_compressible");
  const auto value = [&](std::string_view key) { return context.constant(material.real(key)); };
  return {value("VISCOSITY"), value("REFDENSITY"), value("REFPRESSURE"), value("COMPRCOEFF")};
}

Compressible manufactured_flow(Context& context) {
  const WeakFluid fluid = weak_fluid(context, "MAT");
  const SpaceTime at = context.space_time();
  const auto [x, y, z, t] = at;
  const Value S = sin(pi * t);
  const Value C = cos(pi * t);
  const Value a = pi * fluid.eps / (8 * fluid.rho0);
  const Value u = (S - 4 * a * C) * sin(pi * x) * sin(pi * y) -
                  a * square(S) * (sin(2 * pi * x) + 2 * pi * x * cos(2 * pi * y));
  const Value v = (S + 4 * a * C) * cos(pi * x) * cos(pi * y) -
                  a * square(S) * (sin(2 * pi * y) + 2 * pi * y * cos(2 * pi * x));
  return {at, fluid, u, v, pi * S * cos(pi * x) * sin(pi * y)};
}

Values scaled_state(const Compressible& flow) {
  const Value rho = flow.density();
  const Value mu = flow.fluid.mu;
  const Deviator e = deviator_of(flow);
  return {rho, rho * flow.u, rho * flow.v, -sqrt(mu / 2) * e.xx, -sqrt(mu / 2) * e.yy, -sqrt(mu) * e.xy};
}

Values plain_state(const Compressible& flow) {
  const Value rho = flow.density();
  return {rho, rho * flow.u, rho * flow.v, -flow.at.dx(flow.u), -flow.at.dy(flow.v), -deviator_of(flow).xy};
}

Values viscosity(const Compressible& flow) { return {flow.fluid.mu}; }

Values all_sources(const Compressible& flow) {
  return with_momentum_residuals(mass_residual(flow), flow, flow.density());
}

Values stokes_sources(const Compressible& flow) { return {mass_residual(flow), 0, 0}; }

Values momentum_sources(const Compressible& flow) {
  return with_momentum_residuals(0, flow, flow.fluid.rho0);
}

}  // namespace deckfn::frontend::fourc::named
