#include "frontend/fourc/named/compressible.h"

namespace deckfn::frontend::fourc::named {
namespace {

constexpr std::string_view tait_kind = "MAT_fluid_murnaghantait";
constexpr std::string_view linear_kind = "MAT_fluid_linear_density_viscosity";

/// Steady flow in 0 <= x <= L, |y| <= R, with the mean speed U at the outlet.
Compressible poiseuille_in(const SpaceTime& at, const WeakFluid& fluid, double L, double R, double U) {
  const auto& [mu, rho0, p0, eps] = fluid;
  const Value m = 1 - square(at.y / R);
  const Value q = 3 * mu * U * (L - at.x) / (R * R);
  const Value u = 1.5 * U * m * (1 - eps * q);
  return {at, fluid, u, 0, p0 + q - (eps / 2) * (square(q) - 3 * square(mu * U / R) * m)};
}

/// The channel that the two keywords without parameters share, with its density relative to the reference.
Compressible standard_channel(Context& context, const Material& material) {
  const auto value = [&](std::string_view key) { return context.constant(material.real(key)); };
  const bool is_tait = material.kind.text == tait_kind;
  static_cast<void>(material.real("REFDENSITY"));
  if (is_tait && material.real("MATPARAMETER") != 1) material.refuse("MATPARAMETER", "must be 1");
  const WeakFluid fluid{value(is_tait ? "DYNVISCOSITY" : "REFVISCOSITY"), 1, value("REFPRESSURE"),
                        is_tait ? 1 / value("REFBULKMODULUS") : value("COEFFDENSITY")};
  return poiseuille_in(context.space_time(), fluid, 10, 1, 1);
}

/// Housiadas and Georgiou's series for a viscosity that grows with the pressure, at the rate `cv`.
Values housiadas_georgiou(const SpaceTime& at, const WeakFluid& fluid, Value cv) {
  const auto tanh = [](Value a) { return apply(ir::Op::tanh, a); };
  const auto cosh = [](Value a) { return apply(ir::Op::cosh, a); };
  const Value y = at.y;
  const Value y2 = square(y);
  const Value de = 30 * fluid.mu * fluid.eps;
  const Value be = 30 * fluid.mu * cv;
  const Value B = be / 10;
  const Value B2 = square(B);
  const Value s = 1 - at.x / 10;
  const Value la = polynomial(B2, {1, 1.0 / 5, 11.0 / 175, 533.0 / 23625, 5231.0 / 606375});
  const Value k = la * B;
  const Value c = cosh(k * y) / cosh(k);
  const Value g = exp(la * be * s);
  const Value T = tanh(k) - y * tanh(k * y);
  const Value n = 3 * tanh(k) - 2 * B;
  const Value V =
      -(11.0 / 40) * B2 * y * square(1 - y2) *
      polynomial(B2, {1, polynomial(y2, {173, -85}) / 770, polynomial(y2, {5793, -7190, 3965}) / 83160,
                      polynomial(y2, {7435723, -16839665, 16836225, -5021275}) / 320166000});
  const auto H = [&](Value h2) {
    return polynomial(B2, {-1, polynomial(h2, {11, -10}) / 15, polynomial(h2, {359, -126, 35}) / 1260,
                           polynomial(h2, {13761, -17790, 34125, -17500}) / 94500,
                           polynomial(h2, {225311, -614515, 1492755, -1324785, 394350}) / 3118500}) /
           square(be);
  };
  const Value u = -3 * log(c) / (B * k) +
                  de * (3 * (T + log(c) / k) / (be * n) + g * (3 * c * log(c) / B2 + at.dy(V)) / (la * be));
  const Value p = (c * g - 1) / be + de * c * g * (la * (s - T / 10) / (10 * n) + c * g * H(y2) - H(1));
  return {u, de * V * g / 10, fluid.p0 + 30 * fluid.mu * p};
}

}  // namespace

Compressible poiseuille(Context& context) {
  const WeakFluid fluid = weak_fluid(context, "MAT");
  const double L = context.positive("L");
  const double R = context.positive("R");
  const double U = context.positive("U");
  return poiseuille_in(context.space_time(), fluid, L, R, U);
}

Values channel_flow(Context& context) {
  const Material& material = context.first_material({tait_kind, linear_kind});
  const Compressible flow = standard_channel(context, material);
  if (material.kind.text == tait_kind) return {flow.u, 0, flow.p};
  return housiadas_georgiou(flow.at, flow.fluid, context.constant(material.real("COEFFVISCOSITY")));
}

Values channel_correction(Context& context) {
  const Material& material = context.first_material({tait_kind, linear_kind});
  const Compressible flow = standard_channel(context, material);
  if (material.kind.text == linear_kind && material.real("COEFFVISCOSITY") > 1e-5)
    material.refuse("COEFFVISCOSITY", "must be at most 1e-5");
  const Value r = flow.density();
  return {flow.at.dx(r * flow.u) / r};
}

}  // namespace deckfn::frontend::fourc::named
