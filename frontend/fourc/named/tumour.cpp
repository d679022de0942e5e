#include "frontend/fourc/named/porous.h"

namespace deckfn::frontend::fourc::named {
namespace {

struct Tumour {
  /// The mass fractions of oxygen and of necrotic cells, and the tumour's pressure.
  Value phi1, phi2, p2;
  /// The tumour's share of the volume.
  Value w;
  Value w_nl_crit, p_t_crit;
  /// The oxygen above the critical level, relative to that of the surroundings.
  Value e;

  /// Cells grow only with enough oxygen and little enough pressure.
  [[nodiscard]] Value growth() const { return e * (phi1 > w_nl_crit) * (p2 < p_t_crit); }
};

Tumour tumour_of(Context& context) {
  Tumour tumour;
  tumour.phi1 = context.input("phi1");
  tumour.phi2 = context.input("phi2");
  tumour.p2 = context.input("p2");
  const Value S2 = context.input("S2");
  tumour.w = context.input("porosity") * S2;
  tumour.w_nl_crit = context["w_nl_crit"];
  tumour.p_t_crit = context.real_or("p_t_crit", 1e9);
  tumour.e = (tumour.phi1 - tumour.w_nl_crit) / (context["w_nl_env"] - tumour.w_nl_crit);
  return tumour;
}

/// The growth of the living cells, less the lysis of the fraction `lysed`.
Value net_growth(const Context& context, const Tumour& tumour, Value lysed) {
  return context["gamma_T_growth"] * tumour.growth() * (1 - tumour.phi2) -
         context.real_or("lambda", 0) * lysed;
}

}  // namespace

Values tumour_growth(Context& context) {
  const Tumour tumour = tumour_of(context);
  if (context.real_or("lambda", 0) != 0) {
    context.warn(
        "lambda",
        "multiplies phi1 here, as in 4C's code, though its documentation and the sibling laws have phi2");
  }
  return {tumour.w * net_growth(context, tumour, tumour.phi1)};
}

Values tumour_growth_oxygen(Context& context) {
  const Tumour tumour = tumour_of(context);
  return {tumour.w * net_growth(context, tumour, tumour.phi2) * tumour.phi1};
}

Values tumour_growth_necrotic(Context& context) {
  const Tumour tumour = tumour_of(context);
  return {tumour.w * (net_growth(context, tumour, tumour.phi2) + context.real_or("lambda", 0)) * tumour.phi2};
}

Values necrosis(Context& context) {
  const auto [phi1, phi2, p2, w, w_nl_crit, p_t_crit, e] = tumour_of(context);
  const Value starved = -context["gamma_t_necr"] * e * (phi1 < w_nl_crit);
  const Value crushed = context.real_or("delta_a_t", 0) * (p2 > p_t_crit);
  return {w * (1 - phi2) * (starved + crushed)};
}

Values oxygen_consumption(Context& context) {
  const Tumour tumour = tumour_of(context);
  const Value upkeep = context["gamma_0_nl"] * sin((pi / 2) * tumour.phi1 / context["w_nl_env"]);
  return {tumour.w * (1 - tumour.phi2) * (context["gamma_nl_growth"] * tumour.growth() + upkeep)};
}

}  // namespace deckfn::frontend::fourc::named
