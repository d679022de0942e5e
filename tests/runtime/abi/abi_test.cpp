#include <gmock/gmock.h>

#include <cmath>
#include <numeric>

#include "tests/support/handles.h"
#include "tests/support/scratch.h"

namespace deckfn::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

Deck sample_deck(const Options& options = {}) {
  return Deck::of_text(
      "--FUNCT1\nFUNCTION x*x*ramp\nVARIABLE 0 NAME ramp TYPE linearinterpolation NUMPOINTS 2 TIMES 0 2 "
      "VALUES 0 4\n"
      "--FUNCT2\nCOMPONENT 0 FUNCTION x*y\nCOMPONENT 1 FUNCTION t^3\n"
      "--FUNCT3\nFUNCTION 1+\n"
      "--FUNCT4\nFUNCTION 1/x+0*ramp\nVARIABLE 0 NAME ramp TYPE linearinterpolation NUMPOINTS 2 TIMES 0 2 "
      "VALUES 0 4\n",
      "a.dat", options);
}

/// The status and message of compiling.
std::string compile_failure(const char* function, const char* inputs, const char* outputs,
                            deckfn_status expected) {
  deckfn_kernel* kernel = nullptr;
  EXPECT_EQ(deckfn_compile(sample_deck().get(), function, inputs, outputs, &kernel), expected)
      << inputs << " -> " << outputs;
  EXPECT_EQ(kernel, nullptr);
  return deckfn_last_error();
}

TEST(Abi, TheInputListGivesTheOrderAndMayNameMore) {
  EXPECT_EQ(sample_deck().compile("FUNCT1", "t, unknown[], x[]").at({0.5, 99, 3}), Numbers{9});
  EXPECT_EQ(sample_deck().compile("FUNCT1", " x = r [] , t = time ", "d(r), d(x), d(time)").at({3, 0.5}),
            (Numbers{6, 6, 18}));
}

TEST(Abi, TheOutputListTakesDerivativesAndComponents) {
  const Deck deck = sample_deck();
  EXPECT_EQ(deck.compile("FUNCT2", "x[], y[], t", "f[2], d(t,t), d(y,x).0").at({2, 3, 4}),
            (Numbers{6, 64, 0, 24, 1}));
  EXPECT_EQ(deck.compile("FUNCT2", "t", "f.1").at({2}), Numbers{8});
  EXPECT_EQ(deck.compile("FUNCT1", "x, t, T", "f[3], f.7, d(T)").at({1, 1, 0}), (Numbers{2, 2, 2, 2, 0}));
}

TEST(Abi, RefusesWhatTheFunctionCannotGive) {
  EXPECT_THAT(compile_failure("FUNCT2", "x, y, t", "f[3]", DECKFN_ERROR_REQUEST),
              HasSubstr("has 2 components, but the output list needs 3"));
  EXPECT_THAT(compile_failure("FUNCT2", "x, y, t", "f.2", DECKFN_ERROR_REQUEST), HasSubstr("no component 2"));
  EXPECT_THAT(compile_failure("FUNCT1", "x, T", "f", DECKFN_ERROR_REQUEST),
              AllOf(HasSubstr("a.dat:1:3"), HasSubstr("did you mean 't'?")));
  EXPECT_THAT(compile_failure("FUNCT1", "x, t", "d(tt)", DECKFN_ERROR_REQUEST), HasSubstr("no input 'tt'"));
  EXPECT_THAT(compile_failure("funct1", "x, t", "f", DECKFN_ERROR_REQUEST),
              HasSubstr("did you mean 'FUNCT1'?"));
  EXPECT_THAT(compile_failure("FUNCT3", "x", "f", DECKFN_ERROR_DECK),
              HasSubstr("a.dat:8:12: error: FUNCT3: expected a number"));
}

TEST(Abi, RefusesMalformedLists) {
  for (const char* inputs : {"x,", "x[", "x y", "x, x", "x=a, t=a", "[]"})
    compile_failure("FUNCT1", inputs, "f", DECKFN_ERROR_ARGUMENT);
  for (const char* outputs : {"", "g", "d()", "d(t", "f[0]", "f[x]", "f,", "f.-1"})
    compile_failure("FUNCT1", "x, t", outputs, DECKFN_ERROR_ARGUMENT);
}

TEST(Abi, EvalRefusesWrongLengthsAndStrides) {
  const Kernel kernel = sample_deck().compile("FUNCT2", "x[], y[], t");
  double value = 1;
  const std::vector<deckfn_input> inputs(3, {&value, 0});
  std::vector<deckfn_output> outputs(2, {&value, 1});
  EXPECT_EQ(deckfn_eval(kernel.get(), 1, inputs.data(), 3, outputs.data(), 1), DECKFN_ERROR_ARGUMENT);
  EXPECT_THAT(deckfn_last_error(), HasSubstr("takes 3 inputs and 2 outputs, but was given 3 and 1"));
  EXPECT_EQ(deckfn_eval(kernel.get(), 0, inputs.data(), 2, outputs.data(), 2), DECKFN_ERROR_ARGUMENT);
  EXPECT_EQ(deckfn_eval(kernel.get(), 0, nullptr, 3, nullptr, 2), DECKFN_OK);
  outputs[1].stride = 0;
  EXPECT_EQ(deckfn_eval(kernel.get(), 1, inputs.data(), 3, outputs.data(), 2), DECKFN_ERROR_ARGUMENT);
  EXPECT_EQ(deckfn_last_error_index(), SIZE_MAX);
}

TEST(Abi, ADomainErrorPointsAtTheDeckAndThePoint) {
  const Kernel kernel = sample_deck().compile("FUNCT1", "x[], t", "d(x)");
  EXPECT_THAT(error_of([&] { kernel.over({{1, 2}, {2.5}}); }),
              AllOf(HasSubstr("a.dat:3:17: error: FUNCT1: the variable 'ramp'"), HasSubstr("t = 2.5")));
  EXPECT_EQ(deckfn_last_error_index(), 0U);
  EXPECT_EQ(deckfn_last_diagnostics()[0]->line, 3U);

  deckfn_point_function one_point = nullptr;
  const void* context = nullptr;
  ok(deckfn_kernel_point_function(kernel.get(), &one_point, &context));
  double out = 0;
  EXPECT_EQ(one_point(context, Numbers{1, 2.5}.data(), &out), DECKFN_ERROR_DOMAIN);
}

TEST(Abi, AnOptionMakesAResultThatIsNotFiniteAnError) {
  EXPECT_EQ(sample_deck().compile("FUNCT4", "x[], t[]").at({0, 1}), Numbers{INFINITY});
  const Options options = make_options();
  ok(deckfn_options_set_require_finite(options.get(), 1));
  const Kernel kernel = sample_deck(options).compile("FUNCT4", "x[], t[]");
  // The domain error at the last point is in the same vector, and comes second.
  EXPECT_THAT(error_of([&] { kernel.over({{1, 0, 1}, {1, 1, 9}}); }),
              HasSubstr("is inf, which is not finite; the point has x = 0"));
  EXPECT_EQ(deckfn_last_error_index(), 1U);
}

TEST(Abi, ThreadsGiveTheSameBitsAndTheLowestFailure) {
  const Kernel kernel = sample_deck().compile("FUNCT1", "x[], t[]");
  Numbers x(100'003);
  std::iota(x.begin(), x.end(), 0.5);
  Numbers t(x.size(), 0.3);
  Numbers out(x.size());
  const std::array<deckfn_input, 2> inputs = {{{x.data(), 1}, {t.data(), 1}}};
  const deckfn_output output{out.data(), 1};
  ok(deckfn_eval_parallel(kernel.get(), x.size(), inputs.data(), 2, &output, 1, 3));
  EXPECT_EQ(out, kernel.over({x, t})[0]);
  t[50'000] = t[99'000] = -1;
  EXPECT_EQ(deckfn_eval_parallel(kernel.get(), x.size(), inputs.data(), 2, &output, 1, 3),
            DECKFN_ERROR_DOMAIN);
  EXPECT_EQ(deckfn_last_error_index(), 50'000U);
}

TEST(Abi, DescribesSoundAndFaultyFunctions) {
  const Deck deck = sample_deck();
  EXPECT_EQ(deckfn_function_count(deck.get()), 4U);
  const deckfn_function_info& info = deck.describe("FUNCT1");
  EXPECT_STREQ(info.kind, "SYMBOLIC_FUNCTION_OF_SPACE_TIME");
  EXPECT_EQ(std::vector(info.input_used, info.input_used + info.input_count), (std::vector{1, 0, 0, 1}));
  EXPECT_EQ(info.table_to, 2);
  EXPECT_EQ(deck.describe("FUNCT3").status, DECKFN_ERROR_DECK);
  EXPECT_EQ(deck.describe("FUNCT3").diagnostics[0]->column, 12U);
}

TEST(Abi, DumpedIrOpensAsADeck) {
  const Deck stored = Deck::of_text(sample_deck().dump("FUNCT1", "ir"), "stored");
  EXPECT_STREQ(deckfn_deck_dialect(stored.get()), "ir");
  EXPECT_EQ(stored.compile("FUNCT1", "x[], t", "f[2]").at({3, 0.5}), (Numbers{9, 9}));
  EXPECT_THAT(error_of([&] { stored.compile("FUNCT1", "x[], t").at({3, 7}); }), HasSubstr("'ramp'"));
}

TEST(Abi, TheLibraryExportsOnlyItsOwnNamesAndLinksNoModulesLibrary) {
  const Scratch scratch;
  const CommandResult symbols = scratch.run("nm -D --defined-only " DECKFN_BINARY_DIR
                                            "/lib/libdeckfn.so | cut -d' ' -f3 | cut -d_ -f1 | sort -u");
  EXPECT_EQ(symbols.out, "deckfn\n");
  const CommandResult needed = scratch.run("readelf -d " DECKFN_BINARY_DIR "/lib/libdeckfn.so");
  EXPECT_THAT(needed.out, AllOf(HasSubstr("libm.so"),
                                ::testing::Not(::testing::ContainsRegex("lib(LLVM|netcdf|python|mpi)"))));
}

}  // namespace
}  // namespace deckfn::testing
