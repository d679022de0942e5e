#include "frontend/fourc/uses/rules.h"

#include <array>

namespace deckfn::frontend::fourc::uses {
namespace {

constexpr auto make_rules() {
  using enum Kind;
  using enum Evidence;
  using enum Components;
  using enum Moment;
  using enum Places;
  constexpr std::string_view materials = "MATERIALS";
  constexpr std::string_view particles = "PARTICLE DYNAMIC/INITIAL AND BOUNDARY CONDITIONS";
  constexpr std::string_view spring_times = "TIMEFUNCT(STIFF|VISCO|DISPLOFFSET)";
  constexpr std::string_view by_function = "(field_by_function|disturbed_field_from_function)";
  // clang-format off
  return std::to_array<Rule>({
    {.section = "DESIGN (POINT|LINE|SURF|VOL) DIRICH CONDITIONS", .key = "FUNCT", .kind = space_time, .evidence = source,
     .components = position, .places = free_dofs, .moment = motion, .at_nodes = true},
    {.section = "DESIGN * (ALE|TRANSPORT|THERMO|PORO|MANIFOLD) DIRICH CONDITIONS", .key = "FUNCT", .kind = space_time,
     .components = position, .places = switched_on, .moment = steps, .at_nodes = true},
    {.section = "DESIGN * NURBS LS DIRICH CONDITIONS", .key = "FUNCT", .kind = space_time,
     .components = position, .places = free_dofs, .moment = steps},
    {.section = "DESIGN POINT NEUMANN CONDITIONS", .key = "FUNCT", .kind = time, .evidence = source, .places = free_dofs, .moment = steps},
    {.section = "DESIGN POINT (TRANSPORT|THERMO|PORO) NEUMANN CONDITIONS", .key = "FUNCT", .kind = time, .places = switched_on, .moment = steps},
    {.section = "DESIGN POINT MOMENT EB CONDITIONS", .key = "FUNCT", .kind = time, .evidence = source, .places = first_six, .moment = steps},
    {.section = "DESIGN XFEM LEVELSET *", .key = "LEVELSETFIELDNO", .kind = space_time, .moment = steps},
    {.section = "DESIGN (XFEM|*WEAK DIRICHLET)*", .key = "FUNCT", .kind = space_time, .components = position, .places = switched_on, .moment = steps},
    {.section = "DESIGN (LINE|SURF|VOL) NEUMANN CONDITIONS", .key = "FUNCT", .kind = space_time, .evidence = solid_source,
     .components = position, .places = free_dofs, .moment = steps},
    {.section = "DESIGN (LINE|SURF|VOL) * NEUMANN CONDITIONS", .key = "FUNCT", .kind = space_time,
     .components = position, .places = switched_on, .moment = steps},
    {.section = "DESIGN (POINT|LINE|SURF|VOL) (THERMO |)INITIAL FIELD CONDITIONS", .key = "FUNCT", .kind = space_time, .evidence = source,
     .components = vector_field, .moment = start, .at_nodes = true},
    {.section = "DESIGN (POINT|LINE|SURF|VOL) LOCSYS CONDITIONS", .key = "FUNCT", .kind = space_time, .evidence = source,
     .components = position, .places = first_three, .moment = setup_and_steps},
    {.section = "DESIGN POINT ROBIN SPRING DASHPOT CONDITIONS", .key = spring_times, .kind = time, .evidence = source,
     .places = switched_on, .moment = steps, .only_zero_is_none = true},
    {.section = "DESIGN * ROBIN SPRING DASHPOT CONDITIONS", .key = spring_times, .kind = time,
     .places = switched_on, .moment = steps, .only_zero_is_none = true},
    {.section = "DESIGN * ROBIN SPRING DASHPOT CONDITIONS", .key = "FUNCTNONLINSTIFF", .kind = space_time, .evidence = source,
     .places = switched_on, .moment = steps, .only_zero_is_none = true},
    {.section = "DESIGN * (VOLUME CONSTRAINT|AREA CONSTRAINT|MULTIPNT CONSTRAINT|FLOW-DEPENDENT PRESSURE)*", .key = "curve",
     .kind = time, .evidence = source, .moment = steps},
    // Older airways and arteries counted from 0.
    {.section = "DESIGN *", .key = "curve", .evidence = mention},
    {.section = "DESIGN *", .key = "(FUNCT|funct|Funct|Function|surtempfunct|p_at_crv|SLIP_FUNCT|NODENORMALFUNCT)", .places = switched_on},
    {.section = "DESIGN *", .key = "FUNCT_ID_(FLOW|PRESSURE|PRESSURE_ACTIVE)"},

    {.section = "(SCALAR TRANSPORT|THERMAL|ARTERIAL) DYNAMIC", .key = "INITFUNCNO", .kind = space_time, .evidence = source,
     .moment = start, .switch_key = "INITIALFIELD", .switch_values = "field_by_function"},
    {.section = "FLUID DYNAMIC", .key = "STARTFUNCNO", .kind = space_time, .components = dimension,
     .moment = start, .switch_key = "INITIALFIELD", .switch_values = by_function},
    {.section = "ALE DYNAMIC", .key = "STARTFUNCNO", .kind = space_time, .evidence = source, .components = dimension,
     .moment = start, .switch_key = "INITIALDISP", .switch_values = "displacement_by_function"},
    {.section = "STRUCTURAL DYNAMIC", .key = "STARTFUNCNO", .kind = space_time, .components = dimension,
     .moment = start, .switch_key = "INITIALDISP", .switch_values = "displacement_by_function"},
    {.section = "SCALAR TRANSPORT DYNAMIC", .key = "VELFUNCNO", .kind = space_time,
     .moment = steps, .switch_key = "VELOCITYFIELD", .switch_values = "function"},
    {.section = "FLUID DYNAMIC", .key = "CALCERRORFUNCNO", .kind = space_time, .switch_key = "CALCERROR", .switch_values = "byfunct"},
    {.section = "FLUID DYNAMIC", .key = "(BODYFORCE|OSEENFIELD|VARVISC|CORRTERM)FUNCNO", .kind = space_time, .moment = steps},
    {.section = "PARTICLE DYNAMIC", .key = "GRAVITY_RAMP_FUNCT", .kind = time, .evidence = source, .moment = steps},
    {.section = particles, .key = "DIRICHLET_BOUNDARY_CONDITION", .kind = space_time, .evidence = source, .components = exactly_three, .moment = steps},
    {.section = particles, .key = "(INITIAL_*_FIELD|TEMPERATURE_BOUNDARY_CONDITION)"},
    {.section = "ELCH CONTROL", .key = "TEMPERATURE_FROM_FUNCT", .kind = time, .evidence = source, .moment = steps},
    {.section = "reduced_dimensional_lung", .within = "/boundary_conditions/(pressure|flow)", .key = "function_id",
     .kind = time, .evidence = source, .moment = steps},

    {.section = materials, .within = "/MAT_scatra_reaction", .key = "ROLE", .kind = named_inputs, .evidence = source,
     .switch_key = "COUPLING", .switch_values = "by_function", .only_zero_is_none = true,
     .arguments = "phi#NUMSCAL t x y z | p# S# VF# VFP# porosity"},
    {.section = materials, .key = "ROLE", .evidence = mention, .switch_key = "COUPLING", .switch_values = "by_function"},
    {.section = materials, .within = "/MAT_FluidPoroSingleReaction", .key = "FUNCTID", .kind = named_inputs, .evidence = source,
     .arguments = "phi#NUMSCAL p#PHASES S#PHASES VF#NUMVOLFRAC VFP#NUMVOLFRAC porosity t"},
    {.section = materials, .key = "(FUNCTPRES|FUNCTSAT|VARYING_DIAMETER_FUNCTION)", .kind = named_inputs, .evidence = source},
    {.section = materials, .key = "HARDENING_FUNC", .kind = named_inputs, .evidence = source, .only_zero_is_none = true},
    {.section = materials, .key = "RELATIVE_MOBILITY_FUNCTION_ID", .kind = named_inputs, .evidence = source, .arguments = "S# p# porosity"},
    {.section = materials, .key = "ELECTRONIC_COND_CONC_SCALE_FUNC_NUM", .kind = named_inputs, .evidence = source, .arguments = "c"},
    {.section = materials, .key = "(OCP_FUNCT_NUM|TRANSFERENCE_NR_CONC_SCALE_FUNCT)", .kind = scalar, .evidence = source},
    {.section = materials, .key = "(DIFF_COEF|COND)_CONC_SCALE_FUNCT", .kind = time, .evidence = source, .arguments = "c"},
    {.section = materials, .key = "(DIFF_COEF|COND)_TEMP_SCALE_FUNCT", .kind = time, .evidence = source, .arguments = "T"},
    {.section = materials, .within = "/MAT_InelasticDefgradTimeFunct*", .key = "FUNCT_NUM", .kind = time, .evidence = source, .moment = steps},
    {.section = materials, .key = "(MASSFRACFUNCT|*_TIMEFUNCT|DAMAGE_FUNCT|DISTRFUNCT|ACTIVATION_FUNCTION_ID|*_SCALE_FUNCT)"},
    {.section = materials, .key = "(CURVE|SOURCE_ACTIVATION|FUNCTID)", .evidence = mention},

    {.key = "*(FUNCNO|FUNCTNO|_FUNCT|_FUNCTION|_FUNCTION_ID|function_id|function_ID|function_ids|_curve|_curve_l|_curve_r)", .evidence = mention},
    {.key = "(CALCERRORNO|INFLOWFUNC|INITTHERMOFUNCT|body_force_function)", .evidence = mention},
  });
  // clang-format on
}

constexpr auto rule_table = make_rules();

}  // namespace

std::span<const Rule> rules() { return rule_table; }

}  // namespace deckfn::frontend::fourc::uses
