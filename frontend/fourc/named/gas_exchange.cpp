#include "frontend/fourc/named/porous.h"

namespace deckfn::frontend::fourc::named {
namespace {

/// Blood at the oxygen pressure P holds alpha P in solution, and K s(P) bound to haemoglobin.
struct HillCurve {
  Value K, P50, n, alpha;

  struct Saturation {
    Value s, slope;
  };

  [[nodiscard]] Saturation saturation(Value P) const {
    const Value ratio = select(P > 0, P / P50, 0);
    // One power serves both, and nothing is divided by a tiny P.
    const Value lower_power = pow(ratio, n - 1);
    const Value q = select(P > 0, lower_power * ratio, 0);
    return {q / (1 + q), n * lower_power / (P50 * square(1 + q))};
  }

  /// Newton's method from the least of three estimates. Six steps reach the root to rounding; the last two
  /// make the derivatives of the iteration those of the root, such as dP/dC = 1 / (alpha + K s'(P)).
  [[nodiscard]] Value pressure(Value C) const {
    constexpr int steps = 8;
    Value P = smaller(C / alpha, larger(C - K, 0) / alpha + P50 * pow(K / (alpha * P50), 1 / (n + 1)));
    P = select(C < K, smaller(P, P50 * pow(C / (K - C), 1 / n)), P);
    for (int step = 0; step < steps; ++step) {
      const auto [s, slope] = saturation(P);
      P = P - (alpha * P + K * s - C) / (alpha + K * slope);
    }
    return select(C <= 0, C / alpha, P);
  }
};

/// The oxygen pressure in a vessel less that in the fluid around it, from their mass fractions.
Value pressure_drop(const Context& context, Value in_blood, Value in_fluid) {
  const HillCurve blood{context["CaO2_max"], context["Pb50"], context["n"], context["alpha_bl_eff"]};
  const Value C = smaller(larger(in_blood * context["rho_bl"] / context["rho_oxy"], 0), blood.K);
  return blood.pressure(C) - in_fluid * context["rho_IF"] / (context["rho_oxy"] * context["alpha_IF"]);
}

struct Lung {
  /// The volume of blood relative to the reference.
  Value beta;
  /// The air's absolute pressure times its density.
  Value air;
  /// The blood's oxygen pressure, and its saturation.
  Value Pb, s;
};

/// Adds the inputs that both laws end with.
Lung lung_of(Context& context, Value oxygen_in_blood) {
  const Value air = (context.input("p1") + context["P_atmospheric"]) * context["rho_air"];
  const Value beta =
      context.has("volfrac_blood_ref") ? context.input("VF1") / context["volfrac_blood_ref"] : 1;
  const HillCurve blood{context["NC_Hb"], context["P_oB50"], context["n"], context["alpha_oxy"]};
  const Value Pb = blood.pressure(oxygen_in_blood * context["rho_bl"] / context["rho_oxy"]);
  return {beta, air, Pb, blood.saturation(Pb).s};
}

}  // namespace

Values capillary_exchange(Context& context) {
  const Value phi1 = context.input("phi1");
  const Value drop = pressure_drop(context, context.input("phi4"), phi1);
  return {context["gamma_rho_SV"] * context.input("VF1") * drop * (drop > 0)};
}

Values artery_exchange(Context& context) {
  const Value phi1 = context.input("phi1");
  const Value drop = pressure_drop(context, context.input("phi_art1"), phi1);
  const Value S2 = context.input("S2");
  return {context["gamma_rho"] * pi * context.input("D") * drop * (S2 <= context["S2_max"])};
}

Values lung_oxygen(Context& context) {
  if (!context.has("volfrac_blood_ref") && context.entry().stated_count != 9)
    context.refuse("volfrac_blood_ref", "is missing; only the old form, with NUMPARAMS 9, does without it");
  const Value phi1 = context.input("phi1");
  const Lung lung = lung_of(context, context.input("phi2"));
  const Value rho_oxy = context["rho_oxy"];
  return {rho_oxy * context["DiffAdVTLC"] * context["alpha_oxy"] * lung.beta *
          (phi1 * lung.air / rho_oxy - lung.Pb)};
}

Values lung_carbon_dioxide(Context& context) {
  const Value phi2 = context.input("phi2");
  const Value phi3 = context.input("phi3");
  const Value phi4 = context.input("phi4");
  const Lung lung = lung_of(context, phi2);
  const Value pH = context["pH"];
  const Value kappa = 0.0301 * 2.226 * (1 + pow(10, pH - 6.1)) *
                      (1 - 0.02924 * context["C_Hb"] / ((2.244 - 0.422 * lung.s) * (8.74 - pH)));
  return {context["DiffsolAdVTLC"] * lung.beta *
          (context["ScalingFormmHg"] * phi4 * context["rho_bl"] / kappa - phi3 * lung.air)};
}

}  // namespace deckfn::frontend::fourc::named
