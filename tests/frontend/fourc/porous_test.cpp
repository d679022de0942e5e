#include <cmath>
#include <numbers>

#include "tests/frontend/fourc/support.h"

namespace deckfn::testing {
namespace {

Deck law(const std::string& line) { return legacy("POROMULTIPHASESCATRA_FUNCTION " + line); }

/// At the points (phi1, p2), with phi2 = 0.25 and half of the volume in the tumour.
Numbers tumour_rates(const std::string& line, const Numbers& phi1, const Numbers& p2,
                     const char* output = "f") {
  return law(line + " w_nl_crit 1 w_nl_env 3 p_t_crit 10")
      .compile("FUNCT1", "phi1[], p2[], phi2, S2, porosity", output)
      .over({phi1, p2, {0.25}, {1}, {0.5}})[0];
}

/// With these numbers the law's value is phi1 less the oxygen pressure in blood of concentration phi2.
std::string unit_lung(const std::string& n) {
  return " rho_oxy 1 alpha_oxy 0.001953125 rho_air 1 rho_bl 1 P_oB50 4 NC_Hb 2 P_atmospheric 1 n " + n;
}

TEST(FourcPorous, TumourThresholdsAreStrict) {
  const std::string growth = "TUMOR_GROWTH_LAW_HEAVISIDE PARAMS gamma_T_growth 8";
  EXPECT_THAT(tumour_rates(growth, {0.5, 1, 2, 5, 2}, {0, 0, 0, 0, 10}), ElementsAre(0, 0, 1.5, 6, 0));
  EXPECT_THAT(tumour_rates(growth, {1, 2}, {0}, "d(phi1)"), ElementsAre(0, 1.5));
  EXPECT_THAT(tumour_rates(growth, {2}, {10}, "d(p2)"), ElementsAre(0));
  EXPECT_THAT(tumour_rates("NECROSIS_LAW_HEAVISIDE NUMPARAMS 5 PARAMS gamma_t_necr 8 delta_a_t 16", {0, 2, 2},
                           {0, 10, 11}),
              ElementsAre(1.5, 0, 6));
  EXPECT_THAT(tumour_rates("OXYGEN_CONSUMPTION_LAW_HEAVISIDE PARAMS gamma_nl_growth 8 gamma_0_nl 16",
                           {0, 3, 3}, {0, 0, 10}),
              ElementsAre(0, 9, 6));
}

TEST(FourcPorous, LysisFollowsTheSolverAndWarnsOfItsSlip) {
  const std::string parameters = " PARAMS gamma_T_growth 8 lambda 4";
  EXPECT_THAT(tumour_rates("TUMOR_GROWTH_LAW_HEAVISIDE" + parameters, {2}, {0}), ElementsAre(1.5 - 4));
  EXPECT_THAT(tumour_rates("TUMOR_GROWTH_LAW_HEAVISIDE_OXY" + parameters, {2}, {0}),
              ElementsAre((1.5 - 0.5) * 2));
  EXPECT_THAT(tumour_rates("TUMOR_GROWTH_LAW_HEAVISIDE_NECRO" + parameters, {2}, {0}),
              ElementsAre((1 + 2) * 0.25));
  const std::string start =
      "FUNCT1:\n- POROMULTIPHASESCATRA_FUNCTION: TUMOR_GROWTH_LAW_HEAVISIDE\n"
      "  PARAMS: {w_nl_crit: 1, w_nl_env: 3, gamma_T_growth: 8";
  EXPECT_THAT(findings(yaml(start + ", lambda: 4}")), HasSubstr("3:66: warning"));
  EXPECT_EQ(findings(yaml(start + "}")), "");
  EXPECT_THAT(inputs_of(yaml(start + "}")), ElementsAre("phi1", "phi2", "p2", "S2", "porosity"));
}

TEST(FourcPorous, TheBloodPressureInvertsHillsCurveWithItsDerivatives) {
  constexpr double alpha = 0.001953125;
  for (const double n : {1.5, 2.7, 5.0}) {
    const Deck deck =
        law("LUNG_OXYGEN_EXCHANGE_LAW NUMPARAMS 9 PARAMS DiffAdVTLC 512" + unit_lung(std::to_string(n)));
    const Kernel kernel = deck.compile("FUNCT1", "phi2, phi1, p1", "f, d(phi2), d(phi2,phi2)");
    for (const double pressure : {1e-100, 1e-6, 0.1, 1.0, 4.0, 9.0, 30.0, 1e3, 1e6}) {
      const double q = std::pow(pressure / 4, n);
      const double slope = n * q / (pressure * (1 + q) * (1 + q));
      const double curvature = slope * (n - 1 - ((n + 1) * q)) / (pressure * (1 + q));
      const double dP = 1 / (alpha + (2 * slope));
      const Numbers f = kernel.at({(alpha * pressure) + (2 * q / (1 + q)), 0, 0});
      EXPECT_NEAR(-f[0] / pressure, 1, 1e-13) << n << " " << pressure;
      EXPECT_NEAR(-f[1] / dP, 1, 1e-12) << n << " " << pressure;
      EXPECT_NEAR(f[2], 2 * curvature * dP * dP * dP, (1e-9 * std::abs(f[2])) + 1e-12)
          << n << " " << pressure;
    }
    EXPECT_THAT(kernel.at({0, 0, 0}), ElementsAre(0, -512, 0));
    EXPECT_THAT(kernel.at({-1, 0, 0}), ElementsAre(512, -512, 0));
    EXPECT_THAT(inputs_of(deck), ElementsAre("phi1", "phi2", "p1"));
  }
}

TEST(FourcPorous, VesselsClampTheirBloodAndOnlyArteriesTakeOxygenBack) {
  const std::string blood =
      " PARAMS n 2 Pb50 4 CaO2_max 2 alpha_bl_eff 0.25 rho_oxy 1 rho_IF 1 rho_bl 1 alpha_IF 1";
  // At the concentration 2, which is the clamp, the blood's pressure is 4.
  const Kernel capillaries = law("OXYGEN_TRANSVASCULAR_EXCHANGE_LAW_CONT" + blood + " gamma*rho*S/V 3")
                                 .compile("FUNCT1", "phi1, phi4, VF1", "f, d(phi4)");
  EXPECT_THAT(capillaries.at({1, 7, 0.5}), Pointwise(DoubleNear(1e-14), Numbers{4.5, 0}));
  EXPECT_THAT(capillaries.at({5, 7, 0.5}), ElementsAre(0, 0));
  EXPECT_THAT(capillaries.at({-1, -1, 0.5}), ElementsAre(1.5, 0));
  const Kernel artery = law("OXYGEN_TRANSVASCULAR_EXCHANGE_LAW_DISC" + blood + " gamma*rho 3 S2_max 0.5")
                            .compile("FUNCT1", "phi1, phi_art1, S2, D");
  EXPECT_NEAR(artery.at({5, 7, 0.5, 2})[0], -6 * std::numbers::pi, 1e-13);
  EXPECT_THAT(artery.at({5, 7, 0.6, 2}), ElementsAre(0));
}

TEST(FourcPorous, OxygenInTheBloodDrivesOutCarbonDioxide) {
  const Kernel kernel =
      law("LUNG_CARBONDIOXIDE_EXCHANGE_LAW PARAMS rho_CO2 9 DiffsolAdVTLC 2 pH 7.1 C_Hb 15 ScalingFormmHg 1 "
          "volfrac_blood_ref 0.5" +
          unit_lung("2.7"))
          .compile("FUNCT1", "phi2, phi3, phi4, p1, VF1", "f, d(phi2)");
  EXPECT_THAT(kernel.at({1, 3, 0, 1, 0.25}), ElementsAre(-6, 0));
  EXPECT_GT(kernel.at({1, 3, 1, 1, 0.25})[1], 0);
}

TEST(FourcPorous, RefusesFaultyParameters) {
  expect_refusals(law, {
                           {"NECROSIS_LAW PARAMS", "has no keyword 'NECROSIS_LAW'"},
                           {"NECROSIS_LAW_HEAVISIDE NUMPARAMS 3", "PARAMS is missing"},
                           {"NECROSIS_LAW_HEAVISIDE PARAMS gamma_T_necr 1 w_nl_crit 1 w_nl_env 2",
                            "did you mean 'gamma_t_necr'?"},
                           {"NECROSIS_LAW_HEAVISIDE PARAMS gamma_t_necr w_nl_crit 1 w_nl_env 2",
                            "gamma_t_necr needs a number, not nothing"},
                           {"OXYGEN_TRANSVASCULAR_EXCHANGE_LAW_CONT PARAMS gammarhoSV 1 gamma_rho_SV 1",
                            "gamma_rho_SV is given twice"},
                           {"LUNG_OXYGEN_EXCHANGE_LAW PARAMS DiffAdVTLC 1" + unit_lung("2"),
                            "volfrac_blood_ref is missing"},
                       });
}

}  // namespace
}  // namespace deckfn::testing
