#include "frontend/truchas/use_rules.h"

#include <array>

namespace deckfn::frontend::truchas {

std::span<const UseRule> use_rules() {
  constexpr std::string_view material = "(material|phase)";
  constexpr std::string_view time_and_place = "t x y z";
  constexpr GroupKind scalar = GroupKind::function;
  constexpr GroupKind vector = GroupKind::vfunction;
  // clang-format off
  static constexpr auto table = std::to_array<UseRule>({
    {"body", "(temperature_function|conc_func)", "*", "x y z"},
    {material, "(conductivity|diffusivity|soret_coef)_func", "*", "state"},
    {material, "(specific_heat|tm_linear_cte)_func", "*", "T", scalar, 1, Handling::integrates},
    {material, "specific_enthalpy_func", "*", "state", scalar, 1, Handling::scales},
    {material, "(viscosity|density_delta|tm_lame1|tm_lame2)_func", "*", "T"},
    {material, "(electrical_conductivity|relative_permittivity|relative_permeability|dielectric_loss_tangent)_func", "*", "T"},
    {"thermal_bc", "temp_func", "temperature", time_and_place},
    {"thermal_bc", "flux_func", "flux", time_and_place},
    {"thermal_bc", "htc_func", "htc", time_and_place},
    {"thermal_bc", "htc_func", "interface-htc", "T t x y z"},
    {"thermal_bc", "ambient_temp_func", "(htc|radiation)", time_and_place},
    {"thermal_bc", "emissivity_func", "(radiation|gap-radiation)", "T t x y z"},
    {"thermal_bc", "absorptivity_func", "oriented-flux", "T"},
    {"thermal_bc", "vflux_func", "oriented-flux", time_and_place, vector, 3},
    {"thermal_source", "source_func", "*", "t x y z T"},
    {"thermal_source", "prefactor_func", "*", "t"},
    {"species_bc", "conc_func", "concentration", time_and_place},
    {"species_bc", "flux_func", "flux", time_and_place},
    {"species_bc", "(mtc|ambient_conc)_func", "mtc", "T c t x y z"},
    {"species_bc", "mtc_func", "interface-mtc", "T c t x y z"},
    {"species_source", "source_func", "*", time_and_place},
    {"flow_bc", "pressure_func", "pressure", time_and_place},
    {"flow_bc", "inflow_conc_func", "(velocity|pressure)", time_and_place},
    {"flow_bc", "velocity_func", "velocity", time_and_place, vector, 3},
    {"flow_bc", "inflow_material_func", "(velocity|pressure)", time_and_place, vector, 0},
    {"solid_mechanics_bc", "displacement_func", "displacement-(x|y|z|n)", time_and_place},
    {"solid_mechanics_bc", "traction_func", "traction-(x|y|z|n)", time_and_place},
    {"enclosure_radiation", "ambient_function", "*", "t"},
    {"enclosure_surface", "emissivity_function", "*", time_and_place},
    {"toolhead", "laser_power_func", "*", "t"},
    {"electromagnetic_bc", "g_func", "robin", "x y z", GroupKind::complex_vfunction, 3},
  });
  // clang-format on
  return table;
}

}  // namespace deckfn::frontend::truchas
