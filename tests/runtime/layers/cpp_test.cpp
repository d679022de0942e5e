#include <gmock/gmock.h>

#include <cfenv>
#include <cmath>
#include <deckfn.hpp>
#include <numeric>
#include <span>

#include "tests/support/handles.h"
#include "tests/support/scratch.h"

namespace deckfn {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using Doubles = std::vector<double>;

Deck cavity(const Options& options = {}) {
  return Deck::open(testing::source_path("examples/cavity.4C.yaml"), options);
}

template <class Action>
Error error_from(Action action) {
  try {
    action();
  } catch (const Error& error) {
    return error;
  }
  return {DECKFN_OK, "no error", {}};
}

TEST(CppLayer, TakesNumbersAndAnyContiguousRange) {
  const Kernel kernel = compile_expression("x + 10*y + 100*z + 1000*t; -x", "x[], y[], z[], t", "f[2]");
  const std::array x = {1.0, 2.0};
  const Doubles y = {3, 4, 99};
  double sum[2];
  Doubles negated(2);
  kernel.eval({x, std::span(y).first(2), 5.0, 6}, {sum, std::span(negated)});
  EXPECT_THAT(sum, ElementsAre(6531, 6542));
  EXPECT_THAT(negated, ElementsAre(-1, -2));
}

TEST(CppLayer, TakesInterleavedAndReversedArrays) {
  Doubles xy = {1, 2, 3, 4, 5, 6};
  compile_expression("y; x*y", "x[], y[]").eval({interleaved(xy, 2)}, {interleaved(xy, 2)});
  EXPECT_THAT(xy, ElementsAre(2, 2, 4, 12, 6, 30));

  Doubles reversed(3);
  compile_expression("x", "x[]").eval({interleaved(xy, 2).column(1)}, {strided(&reversed.back(), 3, -1)});
  EXPECT_THAT(reversed, ElementsAre(30, 12, 2));
}

TEST(CppLayer, TakesListsOfAnyLengthMadeAtRunTime) {
  for (const int count : {31, 32, 33, 70}) {
    std::string names = "a1";
    std::string sum = "a1";
    std::vector<Input> inputs = {1.0};
    for (int i = 2; i <= count; ++i) {
      names += ", a" + std::to_string(i);
      sum += " + a" + std::to_string(i);
      inputs.emplace_back(i);
    }
    Doubles result(1);
    compile_expression(sum, names).eval(inputs, {result});
    EXPECT_EQ(result[0] * 2, count * (count + 1));
  }
}

TEST(CppLayer, RefusesArraysThatDoNotFit) {
  const Kernel kernel = compile_expression("x*t", "x[], t");
  Doubles two(2);
  Doubles three(3);
  EXPECT_THAT(error_from([&] { kernel.eval({two, 1.0}, {three}); }).what(),
              HasSubstr("has 2 points, but the first output has 3"));
  EXPECT_THAT(error_from([&] { kernel.eval({two, two}, {two}); }).what(),
              HasSubstr("input 1 is given an array"));
  EXPECT_THAT(error_from([&] { kernel.eval({two}, {two}); }).what(), HasSubstr("takes 2 inputs"));
  EXPECT_THAT(error_from([&] { kernel.eval({two, 1.0}, {}); }).what(), HasSubstr("outputs is empty"));
  EXPECT_THAT(error_from([&] { (void)interleaved(three, 2); }).what(), HasSubstr("whole points"));
  EXPECT_THAT(error_from([&] { (void)interleaved(two, 2).column(2); }).what(), HasSubstr("no column 2"));
  EXPECT_EQ(error_from([&] { Kernel().eval({two, 1.0}, {two}); }).status(), DECKFN_ERROR_ARGUMENT);
  Doubles none;
  EXPECT_EQ(error_from([&] { kernel.eval({none, 1.0}, {none}); }).status(), DECKFN_OK);
}

TEST(CppLayer, ErrorsCarryThePlaceAndThePoint) {
  const Error syntax = error_from([] { (void)compile_expression("1 +* 2", ""); });
  EXPECT_EQ(syntax.status(), DECKFN_ERROR_DECK);
  EXPECT_EQ(syntax.diagnostics().at(0).column, 4U);
  EXPECT_FALSE(syntax.index());

  const Kernel lid = cavity().compile("FUNCT1", "x, t[]");
  Doubles times = {1, 2, 11, 12};
  const Error late = error_from([&] { lid.eval({0.5, times}, {times}); });
  EXPECT_EQ(late.status(), DECKFN_ERROR_DOMAIN);
  EXPECT_EQ(late.index(), 2U);

  EXPECT_THAT(error_from([] { (void)compile_expression(std::string("1\0+1", 4), ""); }).what(),
              HasSubstr("null character"));
}

TEST(CppLayer, APointFunctionOutlivesItsDeckAndKernel) {
  const PointFunction lid = cavity().compile("FUNCT1", "x[], t", "f, d(t)").point_function();
  std::array point = {0.5, 0.25};
  std::array<double, 2> result{};
  lid(point.data(), result.data());
  EXPECT_THAT(result, ElementsAre(0.25, 1));
  point[1] = 11;
  EXPECT_THAT(error_from([&] { lid(point.data(), result.data()); }).what(),
              HasSubstr("covers only the times 0 to 10"));
}

TEST(CppLayer, ACursorOutlivesItsKernelAndIsCopiedAfresh) {
  Cursor lid(cavity({.engine = "tape"}).compile("FUNCT1", "x[], t"));
  Cursor copy;
  copy = lid;
  EXPECT_NE(copy.get(), lid.get());
  EXPECT_EQ(lid({0.5, 0.25}), 0.25);
  EXPECT_EQ(copy({0.5, 0.5}), 0.5);
  const Doubles x = {0, 0.5};
  Doubles f(2);
  lid.eval({x, 0.75}, {f});
  EXPECT_THAT(f, ElementsAre(0, 0.75));
  EXPECT_EQ(error_from([&] { (void)lid({0.5, 11}); }).status(), DECKFN_ERROR_DOMAIN);
  EXPECT_THAT(error_from([&] { (void)lid({0.5}); }).what(), HasSubstr("takes 2 inputs"));
  EXPECT_EQ(error_from([&] { Cursor().point(x.data(), f.data()); }).status(), DECKFN_ERROR_ARGUMENT);
}

TEST(CppLayer, TheGuardHoldsTrapsOffAndPutsThemBack) {
  const PointFunction reciprocal = compile_expression("1/x", "x").point_function();
  const double zero = 0;
  double result = 0;
  std::feclearexcept(FE_ALL_EXCEPT);
  if (feenableexcept(FE_DIVBYZERO) < 0) GTEST_SKIP() << "this processor cannot trap";
  {
    const FloatModesGuard guard;
    reciprocal(&zero, &result);
  }
  EXPECT_EQ(fedisableexcept(FE_DIVBYZERO), FE_DIVBYZERO);
  EXPECT_TRUE(std::isinf(result));
}

TEST(CppLayer, ThreadsGiveTheSameBits) {
  Doubles x(50'000);
  std::iota(x.begin(), x.end(), 0);
  Doubles serial(x.size());
  const Kernel kernel = compile_expression("sin(x)", "x[]");
  kernel.eval({x}, {serial});
  kernel.eval({x}, {x}, 2);
  EXPECT_EQ(x, serial);
  EXPECT_EQ(error_from([&] { kernel.eval({x}, {x}, -1); }).status(), DECKFN_ERROR_ARGUMENT);
}

TEST(CppLayer, ASamplerTakesTheVaryingInputsOnceAndTheBareOnesAtEachStep) {
  const Kernel kernel =
      compile_expression("a*sqrt(x*y) + z; t", "a, x[], y[], t, z[]", "f", {.engine = "tape"});
  Sampler sampler;
  Doubles f(4);
  EXPECT_EQ(error_from([&] { sampler.eval({}, {}); }).status(), DECKFN_ERROR_ARGUMENT);
  sampler = Sampler(kernel, {interleaved(Doubles{1, 4, 2, 8}, 2), 0.5});
  sampler.eval({10, 7}, {interleaved(f, 2)}, 2);
  EXPECT_THAT(f, ElementsAre(20.5, 7, 40.5, 7));
  EXPECT_EQ(sampler.count(), 2U);
  EXPECT_GE(sampler.bytes(), 4 * sizeof(double));
  EXPECT_THAT(error_from([&] { sampler.eval({10, 7}, {f, f}); }).what(), HasSubstr("but the sampler has 2"));
  EXPECT_THAT(error_from([&] { sampler.eval({10}, {interleaved(f, 2)}); }).what(),
              HasSubstr("2 uniform inputs"));
  EXPECT_THAT(error_from([&] { Sampler(kernel, {f, f}); }).what(), HasSubstr("but 3 have a '[]'"));
  EXPECT_THAT(error_from([&] { Sampler(kernel, {1.0, f, Doubles(3)}); }).what(),
              HasSubstr("but the first has 4"));
}

TEST(CppLayer, DescribesADeckAndPassesOptionsOn) {
  const Deck deck = cavity({.cpu = "baseline"});
  EXPECT_EQ(deck.dialect(), "4c");
  EXPECT_THAT(deck.functions(), ElementsAre("FUNCT1", "FUNCT2", "FUNCT3"));
  EXPECT_EQ(deck.describe("FUNCT2").component_count, 2U);
  EXPECT_THAT(deck.dump("FUNCT3", "ir"), HasSubstr("exp"));
  EXPECT_EQ(deck.compile("FUNCT3", "T").cpu(), testing::all_cpus()[0]);
  EXPECT_EQ(cavity({.engine = "tape"}).compile("FUNCT3", "T").engine(), "tape");
  EXPECT_THAT(error_from([] { (void)cavity({.dialect = "no such"}); }).what(), HasSubstr("no dialect"));

  const testing::Scratch scratch;
  (void)cavity({.cache = scratch.path("cache")}).compile("FUNCT3", "T");
  EXPECT_NE(scratch.run("find cache -type f").out, "");
}

TEST(CppLayer, EmitsAnImageThatOpensAgain) {
  const Image image =
      cavity().emit({.functions = {"FUNCT3"}, .derivatives = {"T"}, .cpus = {"baseline"}, .prefix = "lid"});
  const Deck emitted = Deck::open_memory(image.bytes());
  EXPECT_THAT(emitted.functions(), ElementsAre("FUNCT3"));
  Doubles slope(1);
  emitted.compile("FUNCT3", "T[]", "d(T)").eval({1000.0}, {slope});
  EXPECT_NEAR(slope[0], -1.2e-6 * 2e-3 * std::exp(2.0), 1e-20);

  const testing::Scratch scratch;
  image.write(scratch.path("a.so"));
  image.write_header(scratch.path("a.h"));
  EXPECT_THAT(testing::read_file(scratch.path("a.h")), HasSubstr("lid_FUNCT3"));
  EXPECT_EQ(error_from([&] {
              (void)Deck::open(scratch.path("a.so"), {.allow_code = false}).compile("FUNCT3", "T");
            }).status(),
            DECKFN_ERROR_FORBIDDEN);
}

}  // namespace
}  // namespace deckfn
