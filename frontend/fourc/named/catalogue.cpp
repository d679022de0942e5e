#include "frontend/fourc/named/catalogue.h"

#include <algorithm>
#include <array>

#include "frontend/fourc/named/compressible.h"
#include "frontend/fourc/named/incompressible.h"
#include "frontend/fourc/named/level_sets.h"
#include "frontend/fourc/named/porous.h"
#include "frontend/fourc/named/slip_flows.h"

namespace deckfn::frontend::fourc::named {
namespace {

using Parameters = std::vector<Parameter>;

constexpr std::string_view fluid_family = "FLUID_FUNCTION";
constexpr std::string_view xfluid_family = "XFLUID_FUNCTION";
constexpr std::string_view combustion_family = "COMBUSTION_FUNCTION";

struct OldSpelling {
  std::string_view old;
  std::string_view current;
};

constexpr auto old_spellings = std::to_array<OldSpelling>({
    {"MAT_STRUC", "MAT_STRUCT"},
    {"gamma*rho*S/V", "gamma_rho_SV"},
    {"gammarhoSV", "gamma_rho_SV"},
    {"gamma*rho", "gamma_rho"},
});

/// The builder that takes `output` from the `fields` of a flow.
template <auto output, auto fields>
Values of(Context& context) {
  return output(fields(context));
}

Parameters joined(Parameters first, const Parameters& rest) {
  first.insert(first.end(), rest.begin(), rest.end());
  return first;
}

std::vector<Keyword> make_catalogue() {
  using enum Parameter::Type;
  constexpr bool optional = true;
  constexpr auto fluid = fluid_family;
  constexpr auto xfluid = xfluid_family;
  constexpr auto porous = porous_family;
  // clang-format off
  const Parameters material = {{"MAT", integer}};
  const Parameters newtonian = {{"MAT", integer}, {"ISSTAT", integer}};
  const Parameters forced = joined(newtonian, {{"ISSTOKES", integer}});
  const Parameters channel = {{"MAT", integer}, {"L"}, {"R"}, {"U"}};
  const Parameters solid = {{"MAT_STRUCT", integer}};
  const Parameters coupled = joined({{"MAT_FLUID", integer}}, solid);
  const Parameters moving = {{"ORIGIN", vector}, {"RADIUS"}, {"DIRECTION", vector}, {"DISTANCE"}, {"MAXSPEED"}};
  const Parameters torus = joined(moving, {{"ORIENTVEC_TORUS", vector}, {"RADIUS_TUBE"}, {"ROTATION_VEC", vector},
                                           {"ROTATION_SPEED"}, {"ROTATION_RAMPTIME"}});
  const Parameters annulus = {{"RADIUS_I"}, {"RADIUS_O"}, {"VEL_THETA_I"}, {"VEL_THETA_O"}, {"SLIPLENGTH_I"},
                              {"SLIPLENGTH_O"}, {"TRACTION_THETA_I"}, {"TRACTION_THETA_O"}, {"VISCOSITY"}};
  const Parameters box = {{"LENGTHX"}, {"LENGTHY"}, {"ROTATION"}, {"VISCOSITY"}, {"DENSITY"}, {"CASE", integer},
                          {"COMBINATION", pair, optional}};
  const Parameters tumour = {{"w_nl_crit"}, {"w_nl_env"}, {"p_t_crit", real, optional}};
  const Parameters growth = joined({{"gamma_T_growth"}, {"lambda", real, optional}}, tumour);
  const Parameters vessel = {{"n"}, {"Pb50"}, {"CaO2_max"}, {"alpha_bl_eff"}, {"rho_oxy"}, {"rho_IF"}, {"rho_bl"},
                             {"alpha_IF"}};
  const Parameters lung = {{"rho_oxy"}, {"alpha_oxy"}, {"rho_air"}, {"rho_bl"}, {"n"}, {"P_oB50"}, {"NC_Hb"},
                           {"P_atmospheric"}};
  constexpr std::string_view gradient = "du/dx du/dy du/dz dv/dx dv/dy dv/dz dw/dx dw/dy dw/dz";
  constexpr std::string_view state = "rho rho*u rho*v Lxx Lyy Lxy";
  constexpr std::string_view sources = "mass momx momy";
  return {
    {"BELTRAMI", fluid, {{"c1"}}, "u v w p", unsteady_beltrami},
    {"BELTRAMI-UP", fluid, newtonian, "u v w p", of<velocity_and_pressure, steady_beltrami>},
    {"BELTRAMI-GRADU", fluid, newtonian, gradient, of<velocity_gradient, steady_beltrami>},
    {"BELTRAMI-RHS", fluid, forced, "fx fy fz", of<momentum_residual, steady_beltrami>},
    {"KIMMOIN-UP", fluid, newtonian, "u v w p", of<velocity_and_pressure, kim_moin>},
    {"KIMMOIN-GRADU", fluid, newtonian, gradient, of<velocity_gradient, kim_moin>},
    {"KIMMOIN-RHS", fluid, forced, "fx fy fz", of<momentum_residual, kim_moin>},
    {"KIMMOIN-STRESS", fluid, joined(newtonian, {{"AMPLITUDE"}}), "sxx syy szz sxy syz szx", kim_moin_stress},

    {"CHANNELWEAKLYCOMPRESSIBLE", fluid, {}, "u v p", channel_flow},
    {"CORRECTIONTERMCHANNELWEAKLYCOMPRESSIBLE", fluid, {}, "correction", channel_correction},
    {"WEAKLYCOMPRESSIBLE_POISEUILLE", fluid, channel, state, of<scaled_state, poiseuille>},
    {"WEAKLYCOMPRESSIBLE_POISEUILLE_FORCE", fluid, channel, sources, of<stokes_sources, poiseuille>},
    {"WEAKLYCOMPRESSIBLE_MANUFACTUREDFLOW", fluid, material, state, of<scaled_state, manufactured_flow>},
    {"WEAKLYCOMPRESSIBLE_MANUFACTUREDFLOW_FORCE", fluid, material, sources, of<all_sources, manufactured_flow>},
    {"WEAKLYCOMPRESSIBLE_ETIENNE_CFD", fluid, material, state, of<plain_state, etienne_cfd>},
    {"WEAKLYCOMPRESSIBLE_ETIENNE_CFD_FORCE", fluid, material, sources, of<momentum_sources, etienne_cfd>},
    {"WEAKLYCOMPRESSIBLE_ETIENNE_CFD_VISCOSITY", fluid, material, "mu", of<viscosity, etienne_cfd>},
    {"WEAKLYCOMPRESSIBLE_ETIENNE_FSI_FLUID", fluid, coupled, state, of<plain_state, etienne_fsi>},
    {"WEAKLYCOMPRESSIBLE_ETIENNE_FSI_FLUID_FORCE", fluid, coupled, sources, of<momentum_sources, etienne_fsi>},
    {"WEAKLYCOMPRESSIBLE_ETIENNE_FSI_FLUID_VISCOSITY", fluid, coupled, "mu", of<viscosity, etienne_fsi>},
    {"WEAKLYCOMPRESSIBLE_ETIENNE_FSI_STRUCTURE", "", solid, "dx dy", etienne_displacement},
    {"WEAKLYCOMPRESSIBLE_ETIENNE_FSI_STRUCTURE_FORCE", "", solid, "fx fy", etienne_solid_force},

    {"ZALESAKSDISK", combustion_family, {}, "phi", zalesaks_disk},
    {"COLLAPSINGWATERCOLUMN", combustion_family, {}, "phi", water_column},
    {"FORWARDFACINGSTEP", xfluid, {}, "phi", forward_facing_step},
    {"MOVINGLEVELSETCYLINDER", xfluid, moving, "phi", moving_cylinder},
    {"MOVINGLEVELSETTORUS", xfluid, torus, "phi", moving_torus},
    {"MOVINGLEVELSETTORUSVELOCITY", xfluid, torus, "vx vy vz", torus_velocity},
    {"MOVINGLEVELSETTORUSSLIPLENGTH", xfluid, joined(torus, {{"SLIP_FUNCT", integer}}), "slip_length", torus_slip_length},
    {"TAYLORCOUETTEFLOW", xfluid, annulus, "u v w p", taylor_couette},
    {"URQUIZABOXFLOW", xfluid, box, "u v w p", of<velocity_and_pressure, urquiza_box>},
    {"URQUIZABOXFLOW_FORCE", xfluid, box, "fx fy fz", of<momentum_residual, urquiza_box>},
    {"URQUIZABOXFLOW_TRACTION", xfluid, box, "tx ty tz", of<wall_traction, urquiza_box>},

    {"TUMOR_GROWTH_LAW_HEAVISIDE", porous, growth, "rate", tumour_growth},
    {"TUMOR_GROWTH_LAW_HEAVISIDE_OXY", porous, growth, "rate", tumour_growth_oxygen},
    {"TUMOR_GROWTH_LAW_HEAVISIDE_NECRO", porous, growth, "rate", tumour_growth_necrotic},
    {"NECROSIS_LAW_HEAVISIDE", porous, joined({{"gamma_t_necr"}, {"delta_a_t", real, optional}}, tumour), "rate", necrosis},
    {"OXYGEN_CONSUMPTION_LAW_HEAVISIDE", porous, joined({{"gamma_nl_growth"}, {"gamma_0_nl"}}, tumour), "rate", oxygen_consumption},
    {"OXYGEN_TRANSVASCULAR_EXCHANGE_LAW_CONT", porous, joined(vessel, {{"gamma_rho_SV"}}), "rate", capillary_exchange},
    {"OXYGEN_TRANSVASCULAR_EXCHANGE_LAW_DISC", porous, joined(vessel, {{"gamma_rho"}, {"S2_max"}}), "rate", artery_exchange},
    {"LUNG_OXYGEN_EXCHANGE_LAW", porous, joined(lung, {{"DiffAdVTLC"}, {"volfrac_blood_ref", real, optional}}), "rate", lung_oxygen},
    {"LUNG_CARBONDIOXIDE_EXCHANGE_LAW", porous,
     joined(lung, {{"rho_CO2"}, {"DiffsolAdVTLC"}, {"pH"}, {"C_Hb"}, {"ScalingFormmHg"}, {"volfrac_blood_ref"}}), "rate", lung_carbon_dioxide},
  };
  // clang-format on
}

}  // namespace

std::size_t Parameter::length() const {
  if (type == Type::vector) return 3;
  return type == Type::pair ? 2 : 1;
}

const Parameter* Keyword::parameter(std::string_view written) const {
  const auto* spelling = std::ranges::find(old_spellings, written, &OldSpelling::old);
  const auto found = std::ranges::find(
      parameters, spelling == old_spellings.end() ? written : spelling->current, &Parameter::name);
  return found == parameters.end() ? nullptr : &*found;
}

std::span<const Keyword> catalogue() {
  static const std::vector<Keyword> keywords = make_catalogue();
  return keywords;
}

const Keyword* keyword_named(std::string_view name) {
  const auto found = std::ranges::find(catalogue(), name, &Keyword::name);
  return found == catalogue().end() ? nullptr : &*found;
}

bool is_family(std::string_view name) {
  return name == fluid_family || name == xfluid_family || name == combustion_family || name == porous_family;
}

}  // namespace deckfn::frontend::fourc::named
