#include <cmath>
#include <numbers>

#include "tests/frontend/fourc/support.h"

namespace deckfn::testing {
namespace {

/// It swings along y and turns about it, which is a rigid motion.
std::string torus(const std::string& orientation = "0 0 2", const std::string& rotation = "0 3 0") {
  return " ORIGIN 0.1 0 0.2 RADIUS 0.5 RADIUS_TUBE 0.1 DIRECTION 0 2 0 DISTANCE 0.4 MAXSPEED 0.7 "
         "ORIENTVEC_TORUS " +
         orientation + " ROTATION_VEC " + rotation + " ROTATION_SPEED 0.3 ROTATION_RAMPTIME 0";
}

const std::string cylinder =
    "MOVINGLEVELSETCYLINDER ORIGIN 0 1 0 RADIUS 0.25 DIRECTION 3e200 4e200 0 MAXSPEED 0.5";

TEST(FourcLevelSets, DistancesHaveAUnitGradientAndNoJumps) {
  for (const std::string& line : {std::string("ZALESAKSDISK"), std::string("COLLAPSINGWATERCOLUMN"),
                                  std::string("XFLUID_FUNCTION FORWARDFACINGSTEP"), cylinder + " DISTANCE -3",
                                  "MOVINGLEVELSETTORUS" + torus()}) {
    const Kernel kernel = legacy(line).compile("FUNCT1", space_time, "f, d(x), d(y), d(z)");
    constexpr double step = 0.0071;
    Numbers ys;
    for (int i = 0; i < 150; ++i) ys.push_back((i * step) - 0.05);
    for (int i = 0; i < 60; ++i) {
      const auto f = kernel.over({{(i * step) - 0.2}, ys, {0.3}, {0.6}});
      for (std::size_t j = 1; j < ys.size(); ++j) {
        ASSERT_NEAR(std::hypot(f[1][j], f[2][j], f[3][j]), 1, 1e-12) << line;
        ASSERT_LE(std::abs(f[0][j] - f[0][j - 1]), step * (1 + 1e-9)) << line;
      }
    }
  }
}

TEST(FourcLevelSets, ShapesAreNegativeInside) {
  const auto at = [](const std::string& line, const Numbers& xs, const Numbers& ys, double t = 0) {
    return legacy(line).compile("FUNCT1", "x[], y[], t").over({xs, ys, {t}})[0];
  };
  const auto near = [](const Numbers& expected) { return Pointwise(DoubleNear(1e-15), expected); };
  EXPECT_THAT(at("ZALESAKSDISK", {0, 0.14, 0, 0.2}, {0.25, 0.25, 0.14, 0.25}),
              near({0.025, -0.01, -0.01, 0.05}));
  EXPECT_THAT(at("COLLAPSINGWATERCOLUMN", {0, 0.446}, {0, 0.692}), near({-0.146, 0.5}));
  EXPECT_THAT(at("FORWARDFACINGSTEP", {1, 0}, {0.25, 0}), near({-0.25, 0.75}));
  // After half a swing the centre is DISTANCE along the direction.
  EXPECT_THAT(at(cylinder + " DISTANCE 1", {0.6}, {1.8}, std::numbers::pi), near({-0.25}));
  EXPECT_THAT(at(cylinder + " DISTANCE 0", {0}, {1}, 7), near({-0.25}));
}

TEST(FourcLevelSets, TheTorusIsCarriedByItsVelocity) {
  const Numbers point = {0.4, -0.3, 0.5, 0.9};
  const Deck shape = legacy("MOVINGLEVELSETTORUS" + torus());
  const Numbers d = shape.compile("FUNCT1", space_time, "d(x), d(y), d(z), d(t)").at(point);
  const Numbers v = legacy("MOVINGLEVELSETTORUSVELOCITY" + torus()).compile("FUNCT1", space_time).at(point);
  EXPECT_GT(std::abs(d[3]), 0.01);
  EXPECT_NEAR(d[3] + (v[0] * d[0]) + (v[1] * d[1]) + (v[2] * d[2]), 0, 1e-14);
  EXPECT_EQ(findings(shape), "");
}

TEST(FourcLevelSets, TheSlipLengthIsOneAtHalfAUnit) {
  const auto slip = [](int form, double z) {
    return legacy("MOVINGLEVELSETTORUSSLIPLENGTH" + torus() + " SLIP_FUNCT " + std::to_string(form))
        .compile("FUNCT1", space_time)
        .at({0.1, 0.3, 0.2 + z, 0})[0];
  };
  EXPECT_EQ(slip(0, 0.4), 0);
  EXPECT_NEAR(slip(1, 0.4), 1, 1e-13);
  EXPECT_NEAR(std::log(slip(2, 0)), 20, 1e-13);
  EXPECT_NEAR(std::log(slip(3, 9)), -20, 1e-13);
  EXPECT_NEAR(std::log(slip(4, 9)), 20, 1e-13);
}

TEST(FourcLevelSets, WarnsWhereTheSolversTorusIsNotRigid) {
  EXPECT_THAT(findings(legacy("MOVINGLEVELSETTORUS" + torus("0 1 1"))),
              AllOf(HasSubstr("warning: MOVINGLEVELSETTORUS: ORIENTVEC_TORUS"), HasSubstr("not rigid")));
  const Deck skewed = legacy("MOVINGLEVELSETTORUSVELOCITY" + torus("0 0 1", "1 0 0"));
  EXPECT_THAT(findings(skewed), HasSubstr("ROTATION_VEC has an x part"));
  // A true rotation about x would give -y here.
  EXPECT_THAT(skewed.compile("FUNCT1", space_time).at({0.1, 0, 1.2, 0}),
              Pointwise(DoubleNear(1e-15), Numbers{0, 0.6 * std::numbers::pi, 0}));
}

TEST(FourcLevelSets, RefusesFaultyParameters) {
  expect_refusals(
      legacy,
      {
          {"ZALESAKSDISK RADIUS 1", "no parameter 'RADIUS'; it takes none"},
          {"COMBUSTION_FUNCTION", "COMBUSTION_FUNCTION needs text"},
          {"MOVINGLEVELSETTORUS" + torus("0 0"), "ORIENTVEC_TORUS needs 3 numbers, not 2"},
          {"MOVINGLEVELSETTORUS" + torus("0 0 1 1"), "ORIENTVEC_TORUS needs 3 numbers, not 4"},
          {"MOVINGLEVELSETTORUS" + torus("0 0 1", "0 0 0"), "ROTATION_VEC must not be the zero vector"},
          {"MOVINGLEVELSETTORUSSLIPLENGTH" + torus() + " SLIP_FUNCT 5", "SLIP_FUNCT must be from 0 to 4"},
      });
  EXPECT_THAT(places(yaml("FUNCT1:\n- ORIGIN: [0, 0]\n  XFLUID_FUNCTION: MOVINGLEVELSETCYLINDER\n  RADIUS: "
                          "big\n  SPEED: 1\n")),
              ElementsAre("2:12", "3:20", "4:11", "5:3"));
}

}  // namespace
}  // namespace deckfn::testing
