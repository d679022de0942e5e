#include "tests/frontend/uses/support.h"

namespace deckfn::testing {
namespace {

constexpr const char* truchas_functions = R"(
&PHYSICS heat_transport = .true., species_transport = T, number_of_species = 2 /
&FUNCTION name='one' type='polynomial' poly_coefficients=1 poly_exponents=2 /
&FUNCTION name='pole' type='polynomial' poly_coefficients=1 poly_exponents=-1 /
&FUNCTION name='idle' type='polynomial' poly_coefficients=1 poly_exponents(:,1)=1,0 /
&FUNCTION name='third' type='tabular' tabular_dim=3 tabular_data=0,0,1,1 /
&FUNCTION name='fifth' type='tabular' tabular_dim=5 tabular_data=0,0,1,1 /
&FUNCTION name='line' type='tabular' tabular_data=0,0,1,1 /
&FUNCTION name='akima' type='tabular' tabular_interp='Akima' tabular_data=0,0,1,1 /
&FUNCTION name='code' type='library' library_path='none.so' library_symbol='f' /
&VFUNCTION name='pair' type='tabular' tabular_data(:,1)=0,0,0 tabular_data(:,2)=1,1,1 /
)";

Deck with_groups(const std::string& groups) { return Deck::of_text(groups + truchas_functions, "deck.inp"); }

TEST(TruchasUses, GivesEachUseItsArguments) {
  EXPECT_THAT(
      uses_of(with_groups(R"(&body Temperature_Function = "one", conc_func = , 'line' /
      &PHASE conductivity_func='gone' conductivity_func='third' viscosity_func='one' /
      ! &BODY temperature_function = 'commented' /
      &THERMAL_BC htc_func='fifth' TYPE='Interface-HTC' temp_func='unread' /
      &THERMAL_SOURCE source_func='fifth' prefactor_func='' /
      &SPECIES_BC type='mtc' mtc_func='fifth' /)")),
      ElementsAre("one BODY temperature_function(x,y,z)", "line BODY conc_func(x,y,z)",
                  "third PHASE conductivity_func(T,c1,c2)", "one PHASE viscosity_func(T)",
                  "fifth THERMAL_BC htc_func(T,t,x,y,z)", "fifth THERMAL_SOURCE source_func(t,x,y,z,T)",
                  "fifth SPECIES_BC mtc_func(T,c,t,x,y,z)"));
}

TEST(TruchasUses, TakesWhatTheSolverTakes) {
  for (const char* group :
       {"&MATERIAL specific_heat_func='line' tm_linear_cte_func='one' viscosity_func='idle' /",
        "&MATERIAL specific_enthalpy_func='akima' diffusivity_func(2)='third' density_delta_func='code' /",
        "&THERMAL_BC type='radiation' emissivity_func='fifth' flux_func='unread' /",
        "&FLOW_BC type='velocity' inflow_material_func='pair' /"}) {
    EXPECT_THAT(findings_of(with_groups(group)), IsEmpty()) << group;
  }
}

TEST(TruchasUses, RefusesWhatTheSolverCannotRun) {
  for (const auto& [group, message] : std::initializer_list<std::pair<const char*, const char*>>{
           {"&BODY temperature_function='One' /", "did you mean 'one'"},
           {"&ANOTHER data_function='none' /", "no FUNCTION 'none'"},
           {"&BODY temperature_function='pair' /", "needs a FUNCTION, but 'pair' is a VFUNCTION"},
           {"&FLOW_BC type='velocity' velocity_func='one' /", "needs a VFUNCTION"},
           {"&FLOW_BC type='velocity' velocity_func='pair' /", "reads 3 components"},
           {"&THERMAL_BC type='htc' htc_func='fifth' /", "(t, x, y, z), but 'fifth' reads v5"},
           {"&PHASE soret_coef_func(2)='fifth' /", "(T, c1, c2)"},
           {"&MATERIAL specific_heat_func='akima' /", "an Akima table"},
           {"&MATERIAL specific_heat_func='pole' /", "a 1/T term"},
           {"&MATERIAL specific_heat_func='idle' /", "several variables"},
           {"&MATERIAL tm_linear_cte_func='code' /", "'library'"},
           {"&MATERIAL specific_enthalpy_func='code' /", "a polynomial or a table"},
       }) {
    EXPECT_THAT(findings_of(with_groups(group)), ElementsAre(says("1 error", message))) << group;
  }
}

TEST(TruchasUses, KnowsTheRunAndWhatIsUnused) {
  const Deck deck = Deck::of_text(
      "&OUTPUTS output_t = 1, 2.5d0, 7 output_dt = 1, 9 /\n&FUNCTION name='f' type='tabular' "
      "tabular_data=0,0,1,1 /\n",
      "deck.inp");
  const auto usage = usage_of(deck);
  EXPECT_THAT((Numbers{usage->run_from, usage->run_to}), ElementsAre(1, 7));
  EXPECT_THAT(findings_of(deck, DECKFN_SURVEY_UNUSED), ElementsAre(says("2 warning", "f is unused")));
}

}  // namespace
}  // namespace deckfn::testing
