#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <thread>

#include "tests/runtime/exodus/model.h"
#include "tests/support/scratch.h"

namespace deckfn::testing {
namespace {

using ::testing::DoubleNear;
using ::testing::Each;
using ::testing::HasSubstr;
using ::testing::Pointwise;

/// Bends the unit cube's inside, and its faces only within their planes.
Place stirred(const Place& p) {
  const auto shift = [](double s, double across) { return s + (0.3 * s * (1 - s) * std::sin(4 * across)); };
  return {shift(p[0], p[1] + (0.5 * p[2])), shift(p[1], p[0] - p[2]), shift(p[2], p[0] + p[1])};
}

Place sheared(const Place& p) {
  return {p[0] + (0.5 * p[1]), (2 * p[1]) - (0.25 * p[2]), p[2] + (0.125 * p[0])};
}

double linear(const Place& p) { return 1 + (2 * p[0]) - (3 * p[1]) + (5 * p[2]); }
double wavy(const Place& p) { return std::sin((3 * p[0]) + (2 * p[1] * p[1])) * std::exp(p[2]); }

/// Well spread over the unit cube.
Place scattered(int i) {
  return {std::fmod(0.819 * (i + 0.7), 1), std::fmod(0.671 * (i + 0.3), 1), std::fmod(0.5497 * (i + 0.1), 1)};
}

Numbers value_at(const Kernel& kernel, const Place& p) { return kernel.at({p[0], p[1], p[2]}); }

Kernel kernel_of(const Model& model, const std::string& outputs = "f") {
  const Scratch scratch;
  return field_kernel(field_text(model.write(scratch.path("a.exo"))), outputs);
}

class ExodusShape : public ::testing::TestWithParam<const char*> {};

TEST_P(ExodusShape, ReproducesALinearFieldOnADistortedMesh) {
  const Model model = simple_model(GetParam(), 3, stirred, linear);
  const Kernel kernel = kernel_of(model, "f, d(x).0, d(y).0, d(z).0, d(x,y).0");
  for (int i = 0; i < 200; ++i) {
    const Place p = scattered(i);
    const bool flat = model.dimension == 2;
    const Numbers expected = {linear({p[0], p[1], flat ? 0 : p[2]}), 1, 2, -3, flat ? 0.0 : 5.0, 0};
    ASSERT_THAT(value_at(kernel, p), Pointwise(DoubleNear(1e-9), expected)) << i;
  }
}

TEST_P(ExodusShape, GivesEachNodeItsOwnValueAndAFiniteSlope) {
  const Model model = simple_model(GetParam(), 2, stirred, wavy);
  const Kernel kernel = kernel_of(model, "f.0, d(x).0");
  for (const Place& node : model.nodes) {
    const Numbers found = value_at(kernel, node);
    ASSERT_NEAR(found[0], wavy(node), 1e-10);
    ASSERT_LT(std::abs(found[1]), 20);
  }
}

TEST_P(ExodusShape, HasTheDerivativesOfItsValues) {
  const Kernel kernel = kernel_of(simple_model(GetParam(), 2, stirred, wavy),
                                  "f.0, d(x).0, d(y).0, d(z).0, d(x,x).0, d(x,y).0, d(x,z).0, "
                                  "d(y,x).0, d(y,y).0, d(y,z).0, d(z,x).0, d(z,y).0, d(z,z).0");
  constexpr double h = 1e-6;
  for (int i = 0; i < 30; ++i) {
    const std::size_t axis = i % 3;
    Place p = scattered(i);
    const Numbers here = value_at(kernel, p);
    p[axis] += h;
    const Numbers after = value_at(kernel, p);
    p[axis] -= 2 * h;
    const Numbers before = value_at(kernel, p);
    for (std::size_t k = 0; k < 4; ++k) {
      const double derivative = here[1 + (3 * k) + axis];
      ASSERT_NEAR(derivative, (after[k] - before[k]) / (2 * h), 1e-6 * (1 + std::abs(derivative))) << i;
    }
  }
}

TEST_P(ExodusShape, AcceptsOnlyPointsThatAreBarelyOutside) {
  const Kernel kernel = kernel_of(simple_model(GetParam(), 2, stirred, linear));
  for (int i = 0; i < 20; ++i) {
    const Place p = scattered(i);
    const Numbers on = value_at(kernel, {1, p[1], p[2]});
    ASSERT_THAT(value_at(kernel, {1 + 3e-7, p[1], p[2]}), Pointwise(DoubleNear(1e-5), on));
    ASSERT_EQ(value_at(kernel, {1 + 1e-5, p[1], p[2]})[1], 0);
  }
  EXPECT_EQ(value_at(kernel, {-1e-7, -1e-7, -1e-7})[1], 1);
  for (const double x : {1e300, HUGE_VAL, std::nan("")}) EXPECT_EQ(value_at(kernel, {x, 0.5, 0.5})[1], 0);
}

INSTANTIATE_TEST_SUITE_P(All, ExodusShape,
                         ::testing::Values("QUAD4", "triangle", "hex8", "HEX20", "HEX27", "TETRA", "TETRA10",
                                           "WEDGE6", "HEX collapsed", "HEX mirrored", "QUAD8", "QUAD9",
                                           "TRI6", "PYRAMID5"));

TEST(ExodusField, QuadraticElementsReproduceAQuadraticField) {
  const auto quadratic = [](const Place& p) { return (p[0] * p[0]) + (3 * p[1] * p[2]) - (2 * p[2] * p[2]); };
  for (const char* type : {"HEX20", "HEX27", "TETRA10"}) {
    const Kernel kernel =
        kernel_of(simple_model(type, 2, sheared, quadratic), "f.0, d(x,x).0, d(y,z).0, d(z,z).0");
    for (int i = 0; i < 40; ++i) {
      const Place p = sheared(scattered(i));
      ASSERT_THAT(value_at(kernel, p), Pointwise(DoubleNear(1e-11), Numbers{quadratic(p), 2, 3, -4})) << type;
    }
  }
}

TEST(ExodusField, FlatQuadraticElementsDoSoWithTwoOrThreeCoordinates) {
  const auto quadratic = [](const Place& p) { return (p[0] * p[0]) + (3 * p[0] * p[1]) - (2 * p[1] * p[1]); };
  const auto lifted = [](const Place& p) { return Place{p[0] + (0.5 * p[1]), 2 * p[1], 7}; };
  for (const char* type : {"QUAD8", "QUAD9", "TRI6"}) {
    Model model = simple_model(type, 2, lifted, quadratic);
    for (model.dimension = 2; model.dimension <= 3; ++model.dimension) {
      const Kernel kernel = kernel_of(model, "f.0, d(x,y).0, d(z).0");
      for (int i = 0; i < 20; ++i) {
        const Place p = lifted(scattered(i));
        ASSERT_THAT(kernel.at({p[0], p[1], 1. * i}),
                    Pointwise(DoubleNear(1e-11), Numbers{quadratic(p), 3, 0}))
            << type;
      }
    }
    model.dimension = 3;
    model.nodes[5][2] = 7.001;
    EXPECT_THAT(error_of([&] { kernel_of(model); }),
                HasSubstr("a surface in space, with z = 7 at node 1 and 7.001 at node 6"));
  }
}

TEST(ExodusField, RefusesNodesInAnotherOrder) {
  const auto refusal = [](const char* type, std::size_t first, std::size_t second, std::size_t count) {
    Model model = simple_model(type, 2, sheared, linear);
    ModelBlock& block = model.blocks[0];
    for (std::size_t start = 0; start < block.connectivity.size(); start += block.element_nodes) {
      long long* nodes = &block.connectivity[start];
      std::swap_ranges(nodes + first, nodes + first + count, nodes + second);
    }
    return error_of([&] { kernel_of(model); });
  };
  for (const char* type : {"HEX20", "HEX27"})
    EXPECT_THAT(
        refusal(type, 12, 16, 4),
        HasSubstr("8 of its 8 elements (element 1, 2, 3, 4, 5, ...); most likely the nodes are in VTK's"));
  EXPECT_THAT(refusal("HEX27", 20, 26, 1), HasSubstr("VTK's"));
  EXPECT_THAT(refusal("TETRA10", 8, 9, 1), HasSubstr("Gmsh's"));
  EXPECT_THAT(refusal("QUAD4", 2, 3, 1), HasSubstr("goes round each face"));
}

TEST(ExodusField, ServesTheRestOfAMeshWithAFoldedElement) {
  Model model = simple_model("hex8", 2, unwarped, linear);
  std::swap(model.blocks[0].connectivity[8 + 2], model.blocks[0].connectivity[8 + 3]);
  const Scratch scratch;
  model.write(scratch.path("a.exo"));
  scratch.write("a.iga",
                "functions: [{label: 'u', exodus_file: {file_name: 'a.exo', block: 'body', variable: 'u', "
                "time_step: 1}}]");
  ASSERT_EQ(scratch.run("deckfn emit a.iga -o a.so").exit_code, 0);
  for (const std::string deck : {"a.iga", "a.so"}) {
    const CommandResult elsewhere = scratch.run("deckfn eval " + deck + " u --at x=0.5,y=0.25,z=0.25,t=0");
    EXPECT_THAT(elsewhere.out, HasSubstr("2.5"));
    EXPECT_THAT(elsewhere.err, HasSubstr("warning: the block 'body' is tangled: the Jacobian changes sign in "
                                         "1 of its 8 elements (element 2)"));
    const CommandResult inside = scratch.run("deckfn eval " + deck + " u --at x=0.75,y=0.1,z=0.4,t=0");
    EXPECT_EQ(inside.exit_code, 1);
    EXPECT_THAT(inside.err, HasSubstr("in a tangled element of the block 'body'"));
  }
}

TEST(ExodusField, TakesQuarterPointElementsAsSound) {
  const auto singular = [](const Place& p) { return Place{p[0] * p[0], p[1], p[2]}; };
  Model model = simple_model("HEX20", 1, singular, linear);
  model.single_precision = true;
  EXPECT_NEAR(value_at(kernel_of(model), {0.01, 0.5, 0.5})[0], linear({0.01, 0.5, 0.5}), 1e-6);
}

TEST(ExodusField, AWiderToleranceReachesTheTrueWallOfAFacetedPipe) {
  const auto pipe = [](const Place& p) {
    const double angle = p[1] * std::numbers::pi / 2;
    return Place{(1 + p[0]) * std::cos(angle), (1 + p[0]) * std::sin(angle), 0};
  };
  const Scratch scratch;
  simple_model("QUAD4", 16, pipe, [](const Place& p) {
    return std::round(16 * std::hypot(p[0], p[1]));
  }).write(scratch.path("a.exo"));
  scratch.write("a.iga",
                "functions: [{label: 'u', exodus_file: {file_name: 'a.exo', block: 'body', variable: 'u', "
                "time_step: 1}}]");
  const auto at = [&](const std::string& tolerance, const std::string& x) {
    return scratch.run("DECKFN_EXODUS_TOLERANCE=" + tolerance +
                       " deckfn eval a.iga u --at y=0.1,z=0,t=0,x=" + x);
  };
  EXPECT_THAT(at("", "1.9975").err,
              HasSubstr("outside the block 'body', by more than DECKFN_EXODUS_TOLERANCE"));
  EXPECT_THAT(at("1e-3", "1.9975").out, HasSubstr("32"));
  EXPECT_THAT(at("1e-3", "2.01").err, HasSubstr("outside the block"));
  EXPECT_THAT(at("wide", "1.5").err, HasSubstr("from 0 to 1, such as 1e-3, not 'wide'"));
}

TEST(ExodusField, FindsAPointWhereAnElementBulgesPastItsNodes) {
  // The top face peaks at z = 1.25 for x = 0.25, and no node is above 1.1875.
  const auto domed = [](const Place& p) {
    return Place{p[0], p[1], p[2] * (1.25 - ((p[0] - 0.25) * (p[0] - 0.25)))};
  };
  for (const char* type : {"HEX20", "HEX27"}) {
    const Kernel kernel = kernel_of(simple_model(type, 1, domed, linear));
    EXPECT_NEAR(value_at(kernel, {0.25, 0.5, 1.24})[0], linear({0.25, 0.5, 1.24}), 1e-12) << type;
    EXPECT_EQ(value_at(kernel, {0.25, 0.5, 1.26})[1], 0) << type;
  }
}

TEST(ExodusField, KeepsItsDigitsInThinLayersFarFromTheOrigin) {
  const auto layered = [](const Place& p) { return Place{4e6 + p[0], 5e5 + p[1], std::pow(p[2], 9)}; };
  const Kernel kernel = kernel_of(simple_model("hex8", 10, layered, [](const Place& p) { return p[2]; }));
  for (int i = 0; i < 300; ++i) {
    const Place p = layered(scattered(i));
    ASSERT_NEAR(value_at(kernel, p)[0], p[2], (1e-12 * p[2]) + 1e-19) << i;
  }
}

TEST(ExodusField, IndexesElementsThatAllCoincide) {
  const auto folded = [](const Place& p) {
    return Place{std::fmod(8 * p[0], 2), std::fmod(8 * p[1], 2), std::fmod(8 * p[2], 2)};
  };
  const Kernel kernel = kernel_of(simple_model("hex8", 8, folded, [](const Place&) { return 0.1; }));
  EXPECT_EQ(value_at(kernel, {0.3, 0.7, 0.9}), (Numbers{0.1, 1}));
}

TEST(ExodusField, GivesTheSameBitsInAnyOrderAndOnAnyThread) {
  Model model = simple_model("TETRA", 3, stirred, wavy);
  model.elemental = {{"e", wavy}};
  const Scratch scratch;
  model.write(scratch.path("a.exo"));
  // Nodes belong to several elements, whose values and slopes differ.
  std::vector<Numbers> columns(3);
  for (const Place& node : model.nodes) {
    for (std::size_t axis = 0; axis < 3; ++axis) columns[axis].push_back(node[axis]);
  }
  for (const char* variable : {"u", "e"}) {
    const Kernel kernel = field_kernel(field_text(scratch.path("a.exo"), "body", variable), "f, d(x)");
    std::vector<Numbers> reversed = columns;
    std::ranges::for_each(reversed, std::ranges::reverse);
    std::thread other([&] { reversed = kernel.over(reversed); });
    const std::vector<Numbers> forward = kernel.over(columns);
    other.join();
    std::ranges::for_each(reversed, std::ranges::reverse);
    EXPECT_EQ(forward, reversed);
    EXPECT_THAT(forward[1], Each(1));
    EXPECT_THAT(forward[3], Each(0));
  }
}

}  // namespace
}  // namespace deckfn::testing
