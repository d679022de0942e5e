// The built-in flows against the equations that they solve, not against tabulated values.
#include <cmath>
#include <numbers>

#include "tests/frontend/fourc/support.h"

namespace deckfn::testing {
namespace {

constexpr double mu = 0.3;
constexpr double rho = 1.25;

const char* const flow_materials = R"(
--MATERIALS
MAT 9 MAT_fluid DYNVISCOSITY 7 DENSITY 7
MAT 8 MAT_matlist LOCAL No NUMMAT 2 MATIDS 1 2 \
MAT 1 MAT_fluid GAMMA 0 DENSITY 1.25 DYNVISCOSITY 0.3
MAT 2 MAT_fluid_weakly_compressible VISCOSITY 0.3 REFDENSITY 1.25 REFPRESSURE 0.5 COMPRCOEFF 0.02
MAT 3 MAT_Struct_StVenantKirchhoff YOUNG 5 NUE 0.25 DENS 1.5
MAT 4 MAT_fluid_weakly_compressible VISCOSITY 0.3 REFDENSITY 1.25 REFPRESSURE 0.5 COMPRCOEFF 0
MAT 5 MAT_Struct_StVenantKirchhoff YOUNG 5 NUE 0.5 DENS 1.5
MAT 6 MAT_fluid DENSITY {{ rho }} DYNVISCOSITY 1
MAT 7 MAT_fluid DYNVISCOSITY 1
)";

Deck flow(const std::string& line) { return legacy(line + flow_materials); }

const std::vector<Numbers> flow_points = {{0.31, 0.47, -0.2, 0.13}, {0.83, -0.6, 0.55, 0.4}};

/// A function's components at a point, with their first and second derivatives by x, y, z and t.
class Jet {
 public:
  Jet(const Kernel& kernel, const Numbers& point) : all_(kernel.at(point)), count_(all_.size() / 10) {}
  static Kernel of(const Deck& deck) {
    return deck.compile("FUNCT1", space_time,
                        "f, d(x), d(y), d(z), d(t), d(x,x), d(y,y), d(z,z), d(t,t), d(x,y)");
  }

  double operator[](std::size_t k) const { return all_[k]; }
  [[nodiscard]] double d(std::size_t axis, std::size_t k) const { return all_[((1 + axis) * count_) + k]; }
  [[nodiscard]] double dd(std::size_t axis, std::size_t k) const { return d(4 + axis, k); }
  [[nodiscard]] double dxy(std::size_t k) const { return d(8, k); }
  [[nodiscard]] double laplacian(std::size_t k) const { return dd(0, k) + dd(1, k) + dd(2, k); }

 private:
  Numbers all_;
  std::size_t count_;
};

Numbers values_at(const Deck& deck, const Numbers& point) {
  return deck.compile("FUNCT1", space_time).at(point);
}

/// Checks that `fields`, u v w p, is free of divergence, and that `force` sustains it. No force is zero.
void expect_navier_stokes(const std::string& fields, const std::string& force, double nu, double density,
                          double convection = 1) {
  const Kernel kernel = Jet::of(flow(fields));
  for (const Numbers& point : flow_points) {
    const Jet f(kernel, point);
    const Numbers expected = force.empty() ? Numbers(3) : values_at(flow(force), point);
    EXPECT_GT(std::abs(f[0]), 1e-4) << fields;
    EXPECT_NEAR(f.d(0, 0) + f.d(1, 1) + f.d(2, 2), 0, 1e-12) << fields;
    for (std::size_t k = 0; k < 3; ++k) {
      const double carried = (f[0] * f.d(0, k)) + (f[1] * f.d(1, k)) + (f[2] * f.d(2, k));
      EXPECT_NEAR(f.d(3, k) + (convection * carried) - (nu * f.laplacian(k)) + (f.d(k, 3) / density),
                  expected[k], 1e-11)
          << fields << ", component " << k;
    }
  }
}

const std::string couette =
    "TAYLORCOUETTEFLOW RADIUS_I 0.5 RADIUS_O 1.5 VEL_THETA_I 1 VEL_THETA_O -2 SLIPLENGTH_I 0.1 SLIPLENGTH_O "
    "0.2 "
    "TRACTION_THETA_I 3 TRACTION_THETA_O 4 VISCOSITY 0";
const std::string box_sizes = " LENGTHX 1 LENGTHY 1 ROTATION 0 VISCOSITY 0.6 DENSITY 2 ";

TEST(FourcFlows, IncompressibleFlowsSolveNavierStokes) {
  expect_navier_stokes("KIMMOIN-UP MAT 1 ISSTAT 0", "", mu / rho, rho);
  expect_navier_stokes("KIMMOIN-UP MAT 1 ISSTAT 2", "KIMMOIN-RHS MAT 1 ISSTAT 1 ISSTOKES 0", mu / rho, rho);
  expect_navier_stokes("BELTRAMI-UP MAT 1 ISSTAT 0", "BELTRAMI-RHS MAT 1 ISSTAT 0 ISSTOKES 1", mu / rho, rho,
                       0);
  expect_navier_stokes(couette, "", 1, 1);
  for (const char* variant : {"CASE 2", "CASE 4", "CASE 5 COMBINATION 1 -2"})
    expect_navier_stokes("URQUIZABOXFLOW" + box_sizes + variant, "URQUIZABOXFLOW_FORCE" + box_sizes + variant,
                         0.3, 1);
}

TEST(FourcFlows, BeltramiDiffusesWithTheLowestMaterialAndKeepsBernoullisPressure) {
  const Jet f(Jet::of(flow("FLUID_FUNCTION BELTRAMI c1 1")), {0.3, 0.2, -0.4, 0});
  EXPECT_NEAR(f.d(0, 0) + f.d(1, 1) + f.d(2, 2), 0, 1e-14);
  EXPECT_NEAR(f.d(3, 0), mu / rho * f.laplacian(0), 1e-14);
  EXPECT_NEAR(f.d(1, 2) - f.d(2, 1), std::numbers::pi / 2 * f[0], 1e-14);
  EXPECT_NEAR(f[3], -rho / 2 * ((f[0] * f[0]) + (f[1] * f[1]) + (f[2] * f[2])), 1e-14);
}

TEST(FourcFlows, GradientsAndStressesAreThoseOfTheFields) {
  const Numbers& point = flow_points[0];
  const Jet b(Jet::of(flow("BELTRAMI-UP MAT 1 ISSTAT 1")), point);
  const Numbers gradient = values_at(flow("BELTRAMI-GRADU MAT 1 ISSTAT 1"), point);
  for (std::size_t i = 0; i < 9; ++i) EXPECT_DOUBLE_EQ(gradient[i], b.d(i % 3, i / 3));
  const Jet k(Jet::of(flow("KIMMOIN-UP MAT 1 ISSTAT 0")), point);
  EXPECT_THAT(values_at(flow("KIMMOIN-STRESS MAT 1 ISSTAT 0 AMPLITUDE 1"), point),
              Pointwise(DoubleNear(1e-14), Numbers{(2 * mu * k.d(0, 0)) - k[3], (2 * mu * k.d(1, 1)) - k[3],
                                                   -k[3], mu * (k.d(1, 0) + k.d(0, 1)), 0, 0}));
}

TEST(FourcFlows, TaylorCouetteSlipsAtItsWallsAndHasNoMeanPressure) {
  const Kernel kernel = flow(couette).compile("FUNCT1", "x[], y", "f.1, d(x).1, f.3");
  const auto shear = [](const Numbers& f, double r) { return f[1] - (f[0] / r); };
  const Numbers inner = kernel.at({0.5, 0});
  const Numbers outer = kernel.at({1.5, 0});
  EXPECT_NEAR(inner[0] - 1, 0.1 * (shear(inner, 0.5) + 3), 1e-14);
  EXPECT_NEAR(outer[0] + 2, 0.2 * (4 - shear(outer, 1.5)), 1e-14);
  double integral = 0;
  for (int i = 0; i < 1000; ++i)
    integral += (0.5005 + (i * 1e-3)) * kernel.at({0.5005 + (i * 1e-3), 0})[2] * 1e-3;
  EXPECT_NEAR(integral, 0, 1e-6);
}

TEST(FourcFlows, TheBoxHasATractionOnlyOnItsWalls) {
  const Kernel traction = flow("URQUIZABOXFLOW_TRACTION" + box_sizes + "CASE 1").compile("FUNCT1", "x, y");
  // u = 2y(1 - x^2) and v = -2x(1 - y^2), with nu = 0.3.
  EXPECT_THAT(traction.at({-1, 0.5}), Pointwise(DoubleNear(1e-15), Numbers{-1.2, 0.45, 0}));
  EXPECT_THAT(traction.at({0.5, 1}), Pointwise(DoubleNear(1e-15), Numbers{0.45, 1.2, 0}));
  EXPECT_THAT(traction.at({1, 1}), ::testing::Each(::testing::IsNan()));
  EXPECT_THAT(traction.at({0, 0}), ::testing::Each(::testing::IsNan()));
}

TEST(FourcFlows, TheMassSourceIsTheDivergenceOfTheState) {
  for (const auto& [name, parameters] : {std::pair("WEAKLYCOMPRESSIBLE_POISEUILLE", " MAT 2 L 4 R 2 U 1.5"),
                                         std::pair("WEAKLYCOMPRESSIBLE_MANUFACTUREDFLOW", " MAT 2"),
                                         std::pair("WEAKLYCOMPRESSIBLE_ETIENNE_CFD", " MAT 4")}) {
    const Jet f(Jet::of(flow(std::string(name) + parameters)), flow_points[0]);
    EXPECT_NEAR(f.d(3, 0) + f.d(0, 1) + f.d(1, 2),
                values_at(flow(std::string(name) + "_FORCE" + parameters), flow_points[0])[0], 1e-13)
        << name;
  }
}

TEST(FourcFlows, TheManufacturedForceBalancesMomentum) {
  const Jet f(Jet::of(flow("WEAKLYCOMPRESSIBLE_MANUFACTUREDFLOW MAT 2")), flow_points[1]);
  // From the state alone: the pressure is density / 0.02 and a constant, and the stress is the scaled rate.
  const auto flux = [&](std::size_t axis, std::size_t a, std::size_t b) {
    return ((f.d(axis, a) * f[b]) + (f[a] * f.d(axis, b)) - (f[a] * f[b] * f.d(axis, 0) / f[0])) / f[0];
  };
  const Numbers force = values_at(flow("WEAKLYCOMPRESSIBLE_MANUFACTUREDFLOW_FORCE MAT 2"), flow_points[1]);
  for (std::size_t k = 0; k < 2; ++k) {
    EXPECT_NEAR(f.d(3, 1 + k) + flux(0, 1, 1 + k) + flux(1, 2, 1 + k) + (f.d(k, 0) / 0.02) +
                    (std::sqrt(2 * mu) * f.d(k, 3 + k)) + (std::sqrt(mu) * f.d(1 - k, 5)),
                force[1 + k], 1e-12);
  }
}

TEST(FourcFlows, TheCoupledFluidMovesWithTheSolidAndItsForceBalancesMomentum) {
  const std::string fluid = "WEAKLYCOMPRESSIBLE_ETIENNE_FSI_FLUID";
  const Jet solid(Jet::of(flow("WEAKLYCOMPRESSIBLE_ETIENNE_FSI_STRUCTURE MAT_STRUC 3")), {0.3, 1, 0, 0.1});
  const Numbers on_interface =
      values_at(flow(fluid + " MAT_FLUID 4 MAT_STRUCT 3"), {0.3, 1 + solid[1], 0, 0.1});
  EXPECT_NEAR(on_interface[1] / rho, solid.d(3, 0), 1e-14);
  EXPECT_NEAR(on_interface[2] / rho, solid.d(3, 1), 1e-14);

  const Numbers& point = flow_points[0];
  const Jet f(Jet::of(flow(fluid + " MAT_FLUID 4 MAT_STRUCT 3")), point);
  const Jet viscosity(Jet::of(flow(fluid + "_VISCOSITY MAT_FLUID 4 MAT_STRUCT 3")), point);
  EXPECT_NEAR(f.d(0, 1) + f.d(1, 2), 0, 1e-14);
  // The pressure and the viscosity do not depend on y.
  const double inertia = f.d(3, 2) + (((f[1] * f.d(0, 2)) + (f[2] * f.d(1, 2))) / rho);
  const double friction = (viscosity[0] * f.laplacian(2) / rho) - (viscosity.d(0, 0) * f[5]);
  EXPECT_NEAR(values_at(flow(fluid + "_FORCE MAT_FLUID 2 MAT_STRUCT 3"), point)[2], inertia - friction,
              1e-12);
}

TEST(FourcFlows, TheSolidsForceIsThatOfHookesLaw) {
  const std::string name = "WEAKLYCOMPRESSIBLE_ETIENNE_FSI_STRUCTURE";
  const Jet d(Jet::of(flow(name + " MAT_STRUCT 3")), flow_points[0]);
  const Numbers force = values_at(flow(name + "_FORCE MAT_STRUCT 3"), flow_points[0]);
  // Both of Lame's constants are 2.
  for (std::size_t k = 0; k < 2; ++k)
    EXPECT_NEAR(force[k], (1.5 * d.dd(3, k)) - (6 * d.dd(k, k)) - (2 * d.dd(1 - k, k)) - (4 * d.dxy(1 - k)),
                1e-12);
}

TEST(FourcFlows, TheChannelSticksToItsWallsAndPrefersATaitMaterial) {
  const std::string linear =
      "\n--MATERIALS\nMAT 1 MAT_fluid_linear_density_viscosity REFDENSITY 1 REFVISCOSITY 1 REFPRESSURE 2 "
      "COEFFDENSITY 0 COEFFVISCOSITY 0.01\n";
  const std::string tait =
      "MAT 2 MAT_fluid_murnaghantait DYNVISCOSITY 1 REFDENSITY 1 REFPRESSURE 2 REFBULKMODULUS 1000 "
      "MATPARAMETER 1";
  const Kernel series =
      legacy("CHANNELWEAKLYCOMPRESSIBLE" + linear).compile("FUNCT1", "x, y", "f, d(x), d(y)");
  EXPECT_THAT(Numbers({series.at({10, 1})[0], series.at({10, 1})[1], series.at({10, 1})[2]}),
              Pointwise(DoubleNear(1e-12), Numbers{0, 0, 2}));
  EXPECT_NEAR(series.at({5, 0})[0], 1.5, 1e-3);
  EXPECT_EQ(values_at(legacy("CHANNELWEAKLYCOMPRESSIBLE" + linear + tait), {10, 0, 0, 0}),
            (Numbers{1.5, 0, 2.0015}));

  const Jet f(Jet::of(legacy("CHANNELWEAKLYCOMPRESSIBLE" + linear + tait)), flow_points[0]);
  EXPECT_NEAR(values_at(legacy("CORRECTIONTERMCHANNELWEAKLYCOMPRESSIBLE" + linear + tait), flow_points[0])[0],
              f.d(0, 0) + (f[0] * f.d(0, 2) / (1000 + f[2] - 2)), 1e-15);
  EXPECT_THAT(findings(legacy("CORRECTIONTERMCHANNELWEAKLYCOMPRESSIBLE" + linear)),
              HasSubstr("COEFFVISCOSITY of material 1 must be at most 1e-5"));
}

TEST(FourcFlows, YamlAndIncludedMaterialsGiveTheSameFunction) {
  const Scratch folder;
  folder.write("materials.yaml",
               "MATERIALS:\n- {MAT: 2, MAT_odd: {A: {{ a }}}}\n"
               "- MAT_Struct_StVenantKirchhoff: {DENS: 1.5, NUE: 0.25, YOUNG: 5}\n  MAT: 3\n");
  const std::string name = "WEAKLYCOMPRESSIBLE_ETIENNE_FSI_STRUCTURE_FORCE";
  const Deck deck = Deck::open(
      folder.write("deck.yaml", "INCLUDES: [materials.yaml]\nFUNCT1:\n- " + name + ":\n    MAT_STRUCT: 3\n"));
  EXPECT_EQ(deck.dump("FUNCT1", "ir"), flow(name + " MAT_STRUC 3").dump("FUNCT1", "ir"));
  EXPECT_THAT(folder.run("deckfn list deck.yaml").out, AllOf(HasSubstr(name), HasSubstr("2 (fx fy)")));
}

TEST(FourcFlows, RefusesAFaultyEntryOrMaterial) {
  expect_refusals(
      flow,
      {
          {"KIMMOIN-UP MAT 1", "2:1: error: FUNCT1: KIMMOIN-UP: ISSTAT is missing"},
          {"KIMMOIN-UP MAT 1 ISSTAT 0 ISSTOKES 1", "no parameter 'ISSTOKES'"},
          {"KIMMOIN-UP MAT 1 ISSTAT 0 MAT 1", "MAT is given twice"},
          {"KIMMOIN-UP MAT 1 2 ISSTAT 0", "MAT takes one number"},
          {"KIMMOIN-UP MAT 1.5 ISSTAT 0", "MAT needs a whole number"},
          {"KIMMOIN-UP MAT 47 ISSTAT 0", "2:16: error: FUNCT1: KIMMOIN-UP: MAT 47 names no material"},
          {"KIMMOIN-UP MAT 8 ISSTAT 0", "MAT 8 must be a MAT_fluid, but is a 'MAT_matlist'"},
          {"KIMMOIN-UP MAT 6 ISSTAT 0", "DENSITY of material 6 needs a number"},
          {"KIMMOIN-UP MAT 7 ISSTAT 0", "material 7 (MAT_fluid) lacks DENSITY"},
          {"KIMMOIN-STRESS MAT 1 ISSTAT 0 AMPLITUDE 2", "AMPLITUDE must be 1"},
          {"KIMOIN-UP MAT 1 ISSTAT 0", "did you mean 'KIMMOIN-UP'?"},
          {"BELTRAMI C1 1", "did you mean 'c1'?"},
          {"COMPONENT 0 BELTRAMI c1 1", "takes no COMPONENT"},
          {"FUNCTION x\nBELTRAMI c1 1", "BELTRAMI: it must be the only entry"},
          {"BELTRAMI c1 1\n--MATERIALS\nMAT 1 MAT_fluid", "MATERIALS is defined twice"},
          {"CHANNELWEAKLYCOMPRESSIBLE",
           "needs a MAT_fluid_murnaghantait or a MAT_fluid_linear_density_viscosity"},
          {"WEAKLYCOMPRESSIBLE_POISEUILLE MAT 2", "L, R, U are missing"},
          {"WEAKLYCOMPRESSIBLE_POISEUILLE MAT 2 L 1 R 0 U 1", "R must be positive"},
          {"WEAKLYCOMPRESSIBLE_ETIENNE_FSI_STRUCTURE MAT_STRUCT 5", "NUE of material 5"},
          {"FLUID_FUNCTION WEAKLYCOMPRESSIBLE_ETIENNE_FSI_STRUCTURE MAT_STRUCT 3", "is a key of its own"},
          {"URQUIZABOXFLOW" + box_sizes + "CASE 3", "COMBINATION is missing"},
          {"URQUIZABOXFLOW" + box_sizes + "CASE 6", "CASE must be from 1 to 5"},
          {"TAYLORCOUETTEFLOW RADIUS_I 1 RADIUS_O 2 VEL_THETA_I 1 VEL_THETA_O 1 SLIPLENGTH_I 0 SLIPLENGTH_O "
           "-3 "
           "TRACTION_THETA_I 0 TRACTION_THETA_O 0 VISCOSITY 1",
           "singular"},
      });
  expect_refusals(yaml, {
                            {"FUNCT1: [{BELTRAMI: {c1: 1}}]", "must be the value of the key FLUID_FUNCTION"},
                            {"FUNCT1: [{XFLUID_FUNCTION: BELTRAMI, c1: 1}]", "belongs to FLUID_FUNCTION"},
                            {"FUNCT1: [BELTRAMI c1 1]\nMATERIALS: [MAT 1 MAT_fluid, MAT 1 MAT_other]",
                             "material 1 is defined twice"},
                        });
}

}  // namespace
}  // namespace deckfn::testing
