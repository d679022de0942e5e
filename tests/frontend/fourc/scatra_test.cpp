#include <cmath>

#include "tests/frontend/fourc/support.h"

namespace deckfn::testing {
namespace {

TEST(Arrhenius, TakesTheDecksGasConstant) {
  const std::string function = "FUNCT1: [{ARRHENIUS_FUNCTION: {activation_energy: 2400}}]\n";
  EXPECT_THAT(over_time(yaml(function), {300}), ElementsAre(DoubleNear(std::exp(-8 / 8.314472), 1e-15)));
  const Deck own = yaml(function + "ELCH CONTROL: {GAS_CONSTANT: 8}");
  EXPECT_THAT(over_time(own, {300}), ElementsAre(DoubleNear(std::exp(-1), 1e-15)));
  EXPECT_THAT(over_time(own, {300}, "d(t)"), ElementsAre(DoubleNear(std::exp(-1) / 300, 1e-17)));
  expect_refusals(
      yaml, {{function + "ELCH CONTROL: {GAS_CONSTANT: 0}", "GAS_CONSTANT must be positive"},
             {"FUNCT1: [{ARRHENIUS_FUNCTION: {}}]", "activation_energy is missing"},
             {"FUNCT1: [{ARRHENIUS_FUNCTION: {activation_energy: 1}}, {FUNCTION: t}]", "must be alone"}});
}

std::string magnet_with(const std::string& parameters, const std::string& beside = "") {
  return "FUNCT1: [{SCATRA_FUNCTION: {type: cylinder_magnet, " + beside +
         " parameters: {magnet_radius: 1.5, magnet_length: 4, magnetic_permeability: 1.25, "
         "magnet_magnetization: 3, "
         "magnet_position: [0.5, 0, -5], dynamic_viscosity_fluid: 0.002, particle_radius: 0.1, " +
         parameters + "}}}]";
}

constexpr const char* linear_model = "particle_magnetization_model: {linear: {susceptibility: 2}}";

void expect_drift(const std::string& deck, const Numbers& point, const Numbers& expected) {
  const double size = std::hypot(expected[0], expected[1], expected[2]);
  EXPECT_THAT(yaml(deck).compile("FUNCT1", "x, y, z").at(point), Pointwise(DoubleNear(1e-9 * size), expected))
      << deck;
}

// The values are from mpmath's elliptic integrals, in the formulas of 4C's source.
TEST(Magnet, GivesTheDriftForEachModelAndSpelling) {
  const std::string linear = magnet_with(linear_model);
  expect_drift(linear, {3, -1, -4}, {-0.058023922528922266, 0.023209569011568905, 0.013847038923905835});
  expect_drift(linear, {0.5, 0, -2}, {-0.0013425876291164663, 0, -0.5566182854464032});
  // Over the mantle, and beside the rim, where the guards of the third integral are in force.
  expect_drift(linear, {2, 0, -2}, {-0.1724181977784527, 0.0, -0.2746231284287257});
  expect_drift(linear, {2.001, 0, -2.5}, {-0.6854389392087024, 0.0, -1.0379317267836894});
  expect_drift(linear, {2.001, 0, -2.999}, {-55.85589674076642, 0.0, -10.95165218211918});
  expect_drift(linear, {2.000001, 0, -2.999999}, {-28.261465835039882, 0.0, -2.655787204653636});
  const Numbers saturated = {-0.037697239505323825, -0.037697239505323825, -0.6304113713911441};
  expect_drift(
      magnet_with("particle_magnetization_model: {superparamagnetic: {saturation_magnetization: 0.5}}"),
      {1, 0.5, -2.5}, saturated);
  expect_drift(magnet_with("",
                           "particle_magnetization_model: {type: linear_with_saturation, susceptibility: 2, "
                           "saturation_magnetization: 0.5},"),
               {1, 0.5, -2.5}, saturated);
  for (const std::string turn : {"rotation: {around_x_axis: 30, around_y_axis: 45},",
                                 "rotation_around_x_axis: 30, rotation_around_y_axis: 45,"})
    expect_drift(magnet_with(turn + linear_model), {1, 0.5, 0},
                 {-0.002087522466602978, 0.00015626598254652761, -0.004621183139912037});
}

TEST(Magnet, KeepsItsSlopeOnAPlaneOfSymmetry) {
  const Kernel kernel = yaml(magnet_with(linear_model)).compile("FUNCT1", "x, y, z", "f.0, f.1, d(y).1");
  const Numbers at = kernel.at({-1.5, 0, 0});
  EXPECT_EQ(at[1], 0);
  EXPECT_NEAR(at[2], at[0] / -2, 1e-15);
}

TEST(Magnet, RefusesAPointInsideAndBadParameters) {
  EXPECT_THAT(error_of([] { yaml(magnet_with(linear_model)).compile("FUNCT1", "x, y, z").at({0.6, 0, -5}); }),
              HasSubstr("inside the magnet"));
  expect_refusals(
      yaml,
      {{magnet_with(""), "particle_magnetization_model is missing"},
       {magnet_with("particle_magnetization_model: {linear: {}, superparamagnetic: {}}"), "exactly one of"},
       {magnet_with("particle_magnetization_model: {linear: {susceptibility: 0}}"), "must be positive"},
       {magnet_with("particle_magnetization_model: {liner: {}}"), "did you mean 'linear'"},
       {magnet_with(std::string("rotation: {around_x_axis: -1}, ") + linear_model), "from 0 to 360"},
       {"FUNCT1: [{SCATRA_FUNCTION: {type: sphere}}]", "only cylinder_magnet"}});
}

}  // namespace
}  // namespace deckfn::testing
