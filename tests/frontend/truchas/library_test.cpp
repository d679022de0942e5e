#include <dlfcn.h>
#include <unistd.h>

#include <cmath>
#include <memory>

#include "tests/frontend/truchas/decks.h"
#include "tests/support/scratch.h"

namespace deckfn::testing {
namespace {

/// Each test runs in a folder of its own, where it builds `libuser.so`.
class TruchasLibrary : public ::testing::Test {
 protected:
  void SetUp() override { ASSERT_EQ(chdir(scratch_.path().c_str()), 0); }
  void TearDown() override { ASSERT_EQ(chdir(first_folder_.get()), 0); }

  void build(const std::string& source, const std::string& library = "libuser.so") const {
    const CommandResult built =
        scratch_.run(std::string(source.ends_with(".c") ? "cc" : "gfortran") + " -shared -fPIC " +
                     source_path(source) + " -o " + library + " -lm");
    ASSERT_EQ(built.exit_code, 0) << built.err;
  }
  void build_c() const { build("tests/frontend/truchas/data/routines.c"); }

  static std::string calling(const std::string& keyword, const std::string& symbol,
                             const std::string& rest = "") {
    return group_f(keyword, "library",
                   "library_path = 'libuser.so' library_symbol = '" + symbol + "' " + rest);
  }
  static Kernel kernel_of(const std::string& text, const std::string& inputs,
                          const std::string& outputs = "f") {
    return truchas_deck(text).compile("f", inputs, outputs);
  }
  static std::string refusal_of(const std::string& text, const std::string& inputs = "v1[]") {
    return error_of([&] { kernel_of(text, inputs); });
  }

  Scratch scratch_;

 private:
  std::unique_ptr<char, decltype(&deckfn_free)> first_folder_{getcwd(nullptr, 0), deckfn_free};
};

TEST_F(TruchasLibrary, CheckLoadsItOnlyIfAsked) {
  scratch_.write("good.inp", calling("FUNCTION", "weighted"));
  scratch_.write("bad.inp", calling("FUNCTION", "absent"));
  EXPECT_EQ(scratch_.run("deckfn check good.inp bad.inp").exit_code, 0);
  EXPECT_THAT(scratch_.run("deckfn check --allow-code good.inp").err, HasSubstr("libuser.so"));
  build_c();
  EXPECT_EQ(scratch_.run("deckfn check --allow-code good.inp").exit_code, 0);
  const CommandResult bad = scratch_.run("deckfn check --allow-code bad.inp");
  EXPECT_EQ(bad.exit_code, 1);
  EXPECT_THAT(bad.err, HasSubstr("'absent'"));
}

TEST_F(TruchasLibrary, CallsCForAllFourGroups) {
  build_c();
  EXPECT_THAT(kernel_of(calling("FUNCTION", "weighted", "parameters = 10, 1"), "v2=p, x[], v1=T[]")
                  .over({{7}, {0}, {1, 2, 3}}),
              ElementsAre(ElementsAre(17, 27, 37)));
  EXPECT_THAT(kernel_of(calling("VFUNCTION", "multiples", "parameters = 3 dim = 3"), "v1[]").over({{1, 5}}),
              ElementsAre(ElementsAre(1, 5), ElementsAre(2, 10), ElementsAre(3, 15)));
  EXPECT_THAT(kernel_of(calling("COMPLEX_FUNCTION", "phasors", "parameters = 1"), "v1, v2").at({3, 4}),
              ElementsAre(3, -4));
  EXPECT_THAT(
      kernel_of(calling("COMPLEX_VFUNCTION", "phasors", "parameters = 2 dim = 2"), "v1[], v2[]").at({3, 4}),
      ElementsAre(3, -4, 4, -4));
}

TEST_F(TruchasLibrary, CallsFortranByItsExactSymbol) {
  build("tests/frontend/truchas/data/routines.f90");
  EXPECT_EQ(kernel_of(calling("FUNCTION", "plain_", "parameters = 2"), "v1[], v2[]").at({3, 1})[0], 17);
  EXPECT_THAT(kernel_of(calling("COMPLEX_FUNCTION", "Square", "parameters = 2"), "v1[]").at({3}),
              ElementsAre(5, 12));
  EXPECT_THAT(refusal_of(calling("FUNCTION", "plain")),
              AllOf(HasSubstr("no routine 'plain' in 'libuser.so'"), HasSubstr("Fortran calls it 'plain_'")));
}

TEST_F(TruchasLibrary, TheExamplesRun) {
  build("examples/truchas/arrhenius.c", "libarrhenius.so");
  build("examples/truchas/swirl.f90", "libswirl.so");
  const Deck deck = Deck::open(source_path("examples/truchas/libraries.inp"));
  EXPECT_DOUBLE_EQ(deck.compile("rate", "v1[]").at({2000})[0], 2500 * std::exp(-2));
  EXPECT_THAT(deck.compile("swirl", "v1=t, v2=x[], v3=y[], v4=z[]").at({0.5, 1, 2, 3}),
              ElementsAre(-2, 1, 0));
}

TEST_F(TruchasLibrary, WhatIsNotGivenIsHugeOrNan) {
  build_c();
  EXPECT_THAT(curve_of(calling("FUNCTION", "parameter", "parameters = 1,,3"), {0, 1, 2, 3}),
              ElementsAre(1, std::numeric_limits<double>::max(), 3, IsNan()));
  EXPECT_THAT(curve_of(calling("FUNCTION", "weighted", "parameters = 1 1"), {1}), ElementsAre(IsNan()));
  EXPECT_THAT(kernel_of(calling("VFUNCTION", "multiples", "parameters = 1 dim = 2"), "v1").at({4}),
              ElementsAre(4, IsNan()));
}

TEST_F(TruchasLibrary, IsCalledOnceForEachPointAndFromOneThread) {
  build_c();
  const std::shared_ptr<void> library(dlopen(scratch_.path("libuser.so").c_str(), RTLD_NOW), dlclose);
  long& calls = *static_cast<long*>(dlsym(library.get(), "calls"));
  for (const std::string& cpu : runnable_cpus()) {
    const Kernel kernel =
        Deck::of_text(calling("FUNCTION", "counting"), "deck.inp", make_options(cpu.c_str()))
            .compile("f", "v1[]");
    EXPECT_EQ(deckfn_kernel_is_thread_safe(kernel.get()), 0);
    for (const std::size_t count : {1U, 3U, 8U, 13U, 100'001U}) {
      Numbers values(count, 2);
      const deckfn_input input{values.data(), 1};
      const deckfn_output output{values.data(), 1};
      calls = 0;
      ok(deckfn_eval_parallel(kernel.get(), count, &input, 1, &output, 1, 4));
      EXPECT_EQ(calls, static_cast<long>(count)) << cpu;
    }
  }
  EXPECT_EQ(*static_cast<long*>(dlsym(library.get(), "thread_changes")), 0);
}

TEST_F(TruchasLibrary, GivesALaserItsPowerOnceACall) {
  build_c();
  const Deck deck = truchas_deck(calling("FUNCTION", "counting") +
                                 R"(&TOOLPATH name = 'p' command_string = '[["setflag",0]]' /
      &TOOLHEAD name = 'h' toolpath = 'p' laser_type = 'gaussian' laser_sigma = 0.3989422804014327
        laser_direction = 0 0 1 laser_time_const = 0 laser_power_func = 'f' /
      &VFUNCTION name = 'laser' type = 'toolhead-laser' toolhead = 'h' /)");
  const Kernel kernel = deck.compile("laser", "t, x[], y[]", "f.2, d(x).2");
  const std::shared_ptr<void> library(dlopen(scratch_.path("libuser.so").c_str(), RTLD_NOW), dlclose);
  EXPECT_THAT(kernel.over({{5}, Numbers(100), Numbers(100)}),
              ElementsAre(near_to(Numbers(100, 5)), near_to(Numbers(100))));
  EXPECT_EQ(*static_cast<long*>(dlsym(library.get(), "calls")), 1);
  EXPECT_THAT(error_of([&] { deck.compile("laser", "t, x, y", "d(t)"); }),
              HasSubstr("'f' has no derivative"));
}

TEST_F(TruchasLibrary, ARelativePathFollowsTheWorkingDirectory) {
  build_c();
  const Kernel first = kernel_of(calling("FUNCTION", "counting"), "v1[]");
  scratch_.write("other/empty", "");
  build("examples/truchas/arrhenius.c", "other/libuser.so");
  ASSERT_EQ(chdir("other"), 0);
  EXPECT_EQ(curve_of(calling("FUNCTION", "arrhenius", "parameters = 3 0"), {1})[0], 3);
  EXPECT_EQ(first.at({6})[0], 6);
}

TEST_F(TruchasLibrary, IsNotLoadedToDescribeItOrWhereCodeIsForbidden) {
  const Options options = make_options();
  ok(deckfn_options_set_allow_code(options.get(), 0));
  const Deck deck = Deck::of_text(calling("COMPLEX_VFUNCTION", "absent", "dim = 2"), "deck.inp", options);
  const deckfn_function_info& info = deck.describe("f");
  ASSERT_EQ(info.component_count, 4U);
  EXPECT_STREQ(info.component_names[3], "im2");
  EXPECT_TRUE(info.runs_code && info.takes_any_inputs);
  EXPECT_THAT(error_of([&] { deck.compile("f", "v1"); }), HasSubstr("running code is forbidden"));
}

TEST_F(TruchasLibrary, RefusesWhatItCannotCall) {
  build_c();
  scratch_.write("text.so", std::string(100, 'x'));
  for (const auto& [text, message] : std::vector<Refusal>{
           {calling("FUNCTION", "sin", "library_path = 'libm.so.6'"),
            "cannot load 'libm.so.6' from the working"},
           {calling("FUNCTION", "f", "library_path = 'text.so'"), "cannot load 'text.so'"},
           {calling("FUNCTION", "f", "library_path = '.'"), "not a plain file"},
           {calling("FUNCTION", "calls"), "no routine 'calls'"},
           {calling("FUNCTION", std::string("weighted\0x", 10)), "library_symbol holds a zero byte"},
           {calling("FUNCTION", " "), "library_symbol must not be blank"},
           {calling("VFUNCTION", "multiples"), "dim is missing"},
           {calling("VFUNCTION", "multiples", "dim = 1001"), "the limit is 1000"}})
    EXPECT_THAT(refusal_of(text), HasSubstr(message));
  const std::string sound = calling("FUNCTION", "weighted");
  EXPECT_THAT(refusal_of(sound, "v1, v3"), HasSubstr("v3 is given and v2 is not"));
  EXPECT_THAT(refusal_of(sound, "x, v01"), HasSubstr("depends on 'v1'"));
  EXPECT_THAT(error_of([&] { kernel_of(sound, "v1", "d(v1)"); }),
              HasSubstr("the library function 'f' has no derivative"));
}

TEST_F(TruchasLibrary, ChecksADescriptionThatComesFromIrText) {
  build_c();
  const std::string text =
      truchas_deck(calling("VFUNCTION", "multiples", "parameters = 2 dim = 2")).dump("f", "ir");
  const auto run_with = [&](const std::string& signature) {
    std::string edited = text;
    edited.replace(edited.find("stores"), 6, signature);
    return Deck::of_text(edited, "f.dfir").compile("f", "v1[]").at({3});
  };
  EXPECT_THAT(run_with("stores"), ElementsAre(3, 6));
  EXPECT_THAT(error_of([&] { run_with("returns"); }), HasSubstr("needs one result"));
  EXPECT_THAT(error_of([&] { run_with("other"); }), HasSubstr("needs three texts"));
}

}  // namespace
}  // namespace deckfn::testing
