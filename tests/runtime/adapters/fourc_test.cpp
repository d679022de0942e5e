// 4C itself is not built, so these run on a stand-in of its interfaces, with its traps on.
#include <gmock/gmock.h>

#include <cmath>
#include <csignal>
#include <deckfn/4c.hpp>

#include "placeholders.hpp"
#include "tests/support/handles.h"
#include "tests/support/scratch.h"

namespace deckfn {
namespace {

using stand_in::own_value;
using ::testing::ElementsAre;
using testing::error_of;
using ::testing::HasSubstr;
using Pairs = stand_in::Anything::Pairs;
namespace Utils = FourC::Core::Utils;

constexpr const char* deck_text = R"deck(
FUNCT1:
  - COMPONENT: 0
    SYMBOLIC_FUNCTION_OF_SPACE_TIME: "x*y*t^2 + atan(0*x)"
  - COMPONENT: 1
    SYMBOLIC_FUNCTION_OF_SPACE_TIME: "z/x"
FUNCT2:
  - SYMBOLIC_FUNCTION_OF_SPACE_TIME: "x*ramp"
  - VARIABLE: 0
    NAME: ramp
    TYPE: linearinterpolation
    NUMPOINTS: 2
    TIMES: [0, 10]
    VALUES: [0, 20]
FUNCT3:
  - SYMBOLIC_FUNCTION_OF_TIME: "t^3"
FUNCT4:
  - VARFUNCTION: "k*x*t^2"
    NUMCONSTANTS: 1
    CONSTANTS: {k: 5}
FUNCT5:
  - FASTPOLYNOMIAL: {NUMCOEFF: 4, COEFF: [1, 0, 0, 2]}
FUNCT6:
  - A_LAW_OF_TOMORROW: 1
FUNCT7:
  - VARFUNCTION: "x + y + z + t"
)deck";

/// As 4C's, it refuses a name that the deck has among its constants.
struct WithConstantK : stand_in::Anything {
  [[nodiscard]] double evaluate(const Pairs& variables, const Pairs& /*constants*/,
                                std::size_t /*component*/) const override {
    if (variables[0].first == "k") throw FourC::Core::Exception("k is a constant");
    return own_value;
  }
};

/// The parameter is an engine, or "image" for what the ranks of a job share.
class FourcAdapter : public ::testing::TestWithParam<std::string> {
 protected:
  void SetUp() override {
    const std::string path = scratch.write("a.4C.yaml", deck_text);
    std::feclearexcept(FE_ALL_EXCEPT);
    feenableexcept(FE_INVALID | FE_DIVBYZERO);
    if (GetParam() == "image") {
      EmitOptions options = fourc::emit_options();
      options.cpus = {"native"};
      kept = fourc::replace_functions(manager, Deck::open_memory(Deck::open(path).emit(options).bytes()));
    } else {
      kept = fourc::replace_functions(manager, path, {.engine = GetParam()});
    }
  }
  void TearDown() override { fedisableexcept(FE_ALL_EXCEPT); }

  [[nodiscard]] const Utils::FunctionOfSpaceTime& field(int id) const {
    return manager.function_by_id<Utils::FunctionOfSpaceTime>(id);
  }

  testing::Scratch scratch;
  Utils::FunctionManager manager =
      stand_in::manager_of<stand_in::SpaceTime, stand_in::SpaceTime, stand_in::Time, WithConstantK,
                           stand_in::Scalar, stand_in::Time, stand_in::Anything>();
  std::vector<std::string> kept;
  std::array<double, 3> node = {2, 3, 8};
};

INSTANTIATE_TEST_SUITE_P(Engines, FourcAdapter, ::testing::Values("auto", "tape", "jit", "image"));

TEST_P(FourcAdapter, ServesFunctionsOfSpaceAndTime) {
  EXPECT_EQ(field(1).evaluate(node, 2, 0), 24);
  EXPECT_EQ(field(1).evaluate(node, 2, 1), 4);
  EXPECT_EQ(field(1).evaluate(node, 3, 0), 54);
  node[2] = 6;
  std::array<double, 2> values{};
  field(1).evaluate_vector(node, 3, values);
  EXPECT_THAT(values, ElementsAre(54, 3));
  EXPECT_THAT(field(1).evaluate_time_derivative(node, 3, 0, 1), ElementsAre(3));
  EXPECT_THAT(field(1).evaluate_time_derivative(node, 3, 1, 0), ElementsAre(54, 36));
  EXPECT_THAT(field(1).evaluate_time_derivative(node, 3, 2, 0), ElementsAre(54, 36, 12));
  EXPECT_THAT(field(1).evaluate_spatial_derivative(node, 3, 1), ElementsAre(-1.5, 0, 0.5));
  EXPECT_THAT(field(1).evaluate_spatial_derivative(std::span(node).first(1), 3, 0), ElementsAre(0, 18, 0));
  EXPECT_EQ(field(2).evaluate(std::span(node).first(1), 5, 2), 20)
      << "one expression answers for any component";
}

TEST_P(FourcAdapter, LeavesOddCallsAndRefusedFunctionsTo4C) {
  EXPECT_EQ(field(1).evaluate(node, 2, 2), own_value);
  EXPECT_EQ(field(1).evaluate(std::span(node).first(2), 2, 0), own_value);
  EXPECT_EQ(field(2).evaluate(std::array{1.0, 2.0, 3.0, 4.0}, 2, 0), own_value);
  EXPECT_EQ(error_of([&] { (void)field(1).evaluate_time_derivative(node, 2, 3, 0); }), "no time derivative");
  EXPECT_THAT(kept, ElementsAre(HasSubstr("FUNCT6 stays 4C's own")));
  EXPECT_EQ(manager.function_by_id<Utils::FunctionOfTime>(6).evaluate(1), own_value);
  EXPECT_THROW((void)field(8), FourC::Core::Exception);
}

TEST_P(FourcAdapter, ThrowsAs4COutsideATableAndGoesOn) {
  EXPECT_EQ(field(2).evaluate(node, 1, 0), 4);
  for (int repeat = 0; repeat < 2; ++repeat)
    EXPECT_THROW((void)field(2).evaluate(node, 11, 0), FourC::Core::Exception);
  EXPECT_THAT(error_of([&] { (void)field(2).evaluate(node, 11, 0); }), HasSubstr("t = 11"));
  EXPECT_EQ(field(2).evaluate(node, 1, 0), 4);
}

TEST_P(FourcAdapter, ServesFunctionsOfTimeAndOfAScalar) {
  const auto& curve = manager.function_by_id<Utils::FunctionOfTime>(3);
  EXPECT_EQ(curve.evaluate(2), 8);
  EXPECT_EQ(curve.evaluate_derivative(2), 12);
  EXPECT_EQ(curve.evaluate(2, 1), own_value);
  const auto& cubic = manager.function_by_id<Utils::FunctionOfScalar>(5);
  EXPECT_EQ(cubic.evaluate(3), 55);
  EXPECT_EQ(cubic.evaluate_derivative(3, 1), 54);
  EXPECT_EQ(cubic.evaluate_derivative(3, 2), GetParam() == "image" ? own_value : 36);
  EXPECT_EQ(cubic.evaluate_derivative(3, 0), own_value);
}

TEST_P(FourcAdapter, MatchesTheNamesOfEachCall) {
  const auto& law = manager.function_by_id<Utils::FunctionOfAnything>(4);
  const Pairs both = {{"t", 3}, {"extra", 9}, {"x", 2}, {"x", 100}};
  const Pairs one = {{"x", 4}};
  const Pairs constants = {{"x", 100}, {"t", 1}};
  EXPECT_EQ(law.evaluate(both, {}, 0), own_value) << "4C checks new names";
  EXPECT_EQ(law.evaluate(one, constants, 0), own_value);
  EXPECT_EQ(law.evaluate(both, {}, 0), 90);
  EXPECT_EQ(law.evaluate(one, constants, 0), 20);
  (void)law.evaluate_derivative(both, {}, 0);
  (void)law.evaluate_derivative(one, constants, 0);
  EXPECT_THAT(law.evaluate_derivative(both, {}, 0), ElementsAre(60, 0, 45, 0));
  EXPECT_THAT(law.evaluate_derivative(one, constants, 0), ElementsAre(5));
  for (int repeat = 0; repeat < 2; ++repeat) {
    EXPECT_EQ(law.evaluate(one, {}, 0), own_value) << "t is missing";
    EXPECT_EQ(error_of([&] { (void)law.evaluate({{"k", 1}, {"x", 1}, {"t", 1}}, {}, 0); }),
              "k is a constant");
  }
  const auto& like_a_field = manager.function_by_id<Utils::FunctionOfAnything>(7);
  const Pairs point = {{"x", 1}, {"y", 2}, {"z", 3}, {"t", 4}};
  (void)like_a_field.evaluate(point, {}, 0);
  EXPECT_EQ(like_a_field.evaluate(point, {}, 0), 10);
}

TEST_P(FourcAdapter, RaisesAFlagOnlyForAResultThatIsNotFinite) {
  node[0] = 0;
  EXPECT_EQ(field(1).evaluate(node, 1, 0), 0) << "the other component has a pole here";
  EXPECT_EQ(std::fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW), 0);
  // Most Arm cores cannot trap.
  if (!testing::is_arm || fegetexcept() != 0) {
    EXPECT_EXIT(
        {
          std::signal(SIGFPE, SIG_DFL);
          (void)field(1).evaluate(node, 1, 1);
        },
        ::testing::KilledBySignal(SIGFPE), "");
  }
  // As in a line search.
  fedisableexcept(FE_ALL_EXCEPT);
  EXPECT_TRUE(std::isinf(field(1).evaluate(node, 1, 1)));
  EXPECT_EQ(std::fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW), FE_INVALID);
}

TEST(FourcAdapterStart, AMissingFileThrowsAndADeckThatIsRefusedChangesNothing) {
  const testing::Scratch scratch;
  auto manager = stand_in::manager_of<stand_in::Time>();
  EXPECT_THROW(fourc::replace_functions(manager, scratch.path("none.dat")), FourC::Core::Exception);
  EXPECT_THAT(fourc::replace_functions(manager, scratch.write("a.unknown", "?")),
              ElementsAre(HasSubstr("every function stays")));
  EXPECT_THAT(fourc::replace_functions(manager, testing::source_path("examples/cavity.4C.yaml")),
              ElementsAre(HasSubstr("another kind")));
  EXPECT_EQ(manager.function_by_id<Utils::FunctionOfTime>(1).evaluate(0), own_value);
}

}  // namespace
}  // namespace deckfn
