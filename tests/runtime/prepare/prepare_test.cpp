// Truchas itself is not built. A Fortran host calls the symbols, and deckfn's reader takes the rest of the
// deck.
#include <gmock/gmock.h>

#include <cmath>
#include <sstream>

#include "tests/support/handles.h"
#include "tests/support/scratch.h"

namespace deckfn::testing {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::EndsWith;
using ::testing::HasSubstr;
using ::testing::IsNan;
using ::testing::Not;
using ::testing::StartsWith;

std::string formula(const std::string& name, const std::string& text,
                    const std::string& keyword = "FUNCTION") {
  return "&" + keyword + " name = '" + name + "', type = 'formula', formula = '" + text + "' /\n";
}

std::string table(const std::string& name, int points) {
  std::string text = "&FUNCTION name = '" + name + "', type = 'tabular', tabular_data =";
  for (int k = 0; k < points; ++k) text += " " + std::to_string(k) + " " + std::to_string(k * k);
  return text + " /\n";
}

/// The value of the first `variable = '...'` from `at` on.
std::string string_of(const std::string& text, const std::string& variable, std::size_t at = 0) {
  const std::size_t begin = text.find(variable + " = '", at) + variable.size() + 4;
  return text.substr(begin, text.find('\'', begin) - begin);
}

class Prepare : public ::testing::Test {
 protected:
  /// Returns the messages.
  std::string prepare(const std::string& deck, const std::string& flags = "") {
    scratch.write("a.inp", deck);
    const CommandResult result =
        scratch.run("deckfn prepare a.inp -o run.inp " + flags + " && deckfn check run.inp");
    EXPECT_EQ(result.exit_code, 0) << result.err;
    written = read_file(scratch.path("run.inp"));
    return result.err;
  }

  std::string refusal(const std::string& deck, const std::string& flags = "") {
    scratch.write("bad.inp", deck);
    const CommandResult result = scratch.run("deckfn prepare bad.inp -o none.inp " + flags);
    EXPECT_EQ(result.exit_code, 1) << deck;
    EXPECT_EQ(scratch.run("ls none.*").out, "");
    return result.err;
  }

  /// What the solver gets from the function that `variable` names.
  Numbers call(const std::string& variable, const std::string& v) {
    const std::size_t begin = written.find("  name = '" + string_of(written, variable) + "'\n");
    const std::string group = written.substr(begin, written.find("\n/", begin) - begin);
    const std::size_t dim = group.find("dim = ");
    last_call =
        scratch.run("{ test -x host || gfortran -ffpe-trap=invalid,zero,overflow '" +
                    source_path("tests/runtime/prepare/data/host.f90") + "' -o host -ldl; } && ./host " +
                    string_of(group, "library_path") + " " + string_of(group, "library_symbol") + " " +
                    (dim == std::string::npos ? "0" : group.substr(dim + 6)) + " " + v);
    EXPECT_EQ(last_call.exit_code, 0) << last_call.err;
    Numbers values;
    std::istringstream words(last_call.out);
    for (std::string word; words >> word;) values.push_back(std::stod(word));
    return values;
  }

  [[nodiscard]] Kernel built_in(const std::string& variable, const std::string& inputs = "v1[]") const {
    return Deck::of_text(written, "run.inp", make_options("native", "tape"))
        .compile(string_of(written, variable), inputs);
  }

  Scratch scratch;
  std::string written;
  CommandResult last_call;
};

TEST_F(Prepare, EachListOfArgumentsReachesItsNames) {
  prepare(
      "&PHYSICS heat_transport = T, species_transport = T, number_of_species = 2 /\n"
      "&THERMAL_SOURCE prefactor_func = 't', source_func = 'all' /\n"
      "&THERMAL_BC type = 'radiation', ambient_temp_func = 'txyz', emissivity_func = 'all' /\n"
      "&BODY temperature_function = 'xyz' /\n"
      "&MATERIAL viscosity_func = 'T', conductivity_func = 'state' /\n"
      "&SPECIES_BC type = 'mtc', mtc_func = 'mtc', ambient_conc_func = 'xyz' /\n"
      "&FLOW_BC type = 'velocity', velocity_func = 'u' /\n" +
      formula("t", "1/t") + formula("T", "T + v1") + formula("xyz", "z + 10*y + 100*x") +
      formula("txyz", "z + 10*y + 100*x + 1e3*t") + formula("all", "z + 10*y + 100*x + 1e3*t + 1e4*T") +
      formula("state", "c2 + 10*c1 + 100*T") + formula("mtc", "z + 10*t + 100*c + 1e3*T") +
      formula("u", "r = x + y, r*t; -r; z", "VFUNCTION"));
  EXPECT_THAT(call("prefactor_func", "0"), ElementsAre(INFINITY));
  EXPECT_THAT(call("ambient_temp_func", "1 2 3 4"), ElementsAre(1234));
  EXPECT_THAT(call("source_func", "1 2 3 4 5"), ElementsAre(51234));
  EXPECT_THAT(call("emissivity_func", "1 2 3 4 5"), ElementsAre(12345));
  EXPECT_THAT(call("temperature_function", "1 2 3"), ElementsAre(123));
  EXPECT_THAT(call("viscosity_func", "4"), ElementsAre(8));
  EXPECT_THAT(call("conductivity_func", "1 2 3"), ElementsAre(123));
  EXPECT_THAT(call("mtc_func", "1 2 3 4 5 6"), ElementsAre(1236));
  EXPECT_THAT(call("ambient_conc_func", "1 2 3 4 5 6"), ElementsAre(456));
  EXPECT_THAT(call("velocity_func", "2 3 4 5"), ElementsAre(14, -7, 5));

  prepare("&PHYSICS species_transport = T, number_of_species = 2 /\n&PHASE diffusivity_func = 'd' /\n" +
          formula("d", "c2 + 10*c1"));
  EXPECT_THAT(call("diffusivity_func", "1 2"), ElementsAre(12));
}

TEST_F(Prepare, LeavesEveryOtherByte) {
  const std::string before =
      "\xEF\xBB\xBFGr\xF6\xDF"
      "e \xC3\xA9\r\n&THERMAL_SOURCE source_func='q', prefactor_func = \"short\"/\r\n" +
      table("short", 100) + "\t ";
  const std::string after = "  ! \xE4\r\nthe end";
  EXPECT_THAT(
      prepare(before + "&function name='q' ! \xE9\r\n type='FORMULA' formula='T+\r\n t' &END" + after),
      Not(HasSubstr("note")));
  EXPECT_THAT(written,
              AllOf(StartsWith(before + "&FUNCTION\r\n  name = 'q'\r\n"), EndsWith("\r\n/" + after)));

  const std::string plain = "&THERMAL_SOURCE source_func = 'short' /\n" + table("short", 3);
  (void)scratch.run("rm run.so");
  prepare(plain);
  EXPECT_EQ(written, plain);
  EXPECT_EQ(scratch.run("ls *.so").out, "");
}

TEST_F(Prepare, UsesThatAgreeShareAGroupAndTheUnusedAreLeftOut) {
  const std::string messages = prepare(
      "&THERMAL_SOURCE source_func = 'long', prefactor_func = 'long' /\n"
      "&THERMAL_BC type = 'flux', flux_func = 'long', temp_func = 'not read' /\n" +
      table("long", 101) + formula("spare", "q"));
  EXPECT_THAT(call("flux_func", "99.5"), ElementsAre(9900.5));
  EXPECT_EQ(scratch.run("grep -c '^&FUNCTION' run.inp").out, "1\n");
  EXPECT_THAT(messages, HasSubstr("'spare' is left out"));
}

TEST_F(Prepare, TakesMissingNamesFromOtherDecks) {
  scratch.write(
      "b.dat",
      "--FUNCT1\nSYMBOLIC_FUNCTION_OF_SPACE_TIME x+10*z\n--FUNCT2\nSYMBOLIC_FUNCTION_OF_SPACE_TIME a*x\n"
      "VARIABLE 0 NAME a TYPE linearinterpolation NUMPOINTS 2 TIMES 0 1 VALUES 0 2\n");
  const std::string uses =
      "&BODY temperature_function = 'FUNCT1' /\n&FLOW_BC type = 'velocity', velocity_func = 'FUNCT1' /\n"
      "&THERMAL_SOURCE source_func = 'FUNCT2' /";
  prepare(uses, "--with b.dat");
  EXPECT_THAT(call("temperature_function", "1 2 3"), ElementsAre(31));
  EXPECT_THAT(call("velocity_func", "9 1 2 3"), ElementsAre(31, 31, 31));
  EXPECT_THAT(call("source_func", "1.5 4 0 0 0"), ElementsAre(IsNan()));
  EXPECT_THAT(last_call.err, ::testing::MatchesRegex("deckfn: FUNCT2 [^\n]*x = 4, t = 1.5[^\n]*\n"))
      << "once for two calls";
  EXPECT_THAT(refusal(uses), HasSubstr("bad.inp:1:30: error: the deck has no FUNCTION 'FUNCT1'"));
  EXPECT_THAT(refusal(uses, "--with b.dat --with b.dat"), HasSubstr("more than once"));
  EXPECT_THAT(refusal("&BODY temperature_function = 'FUNCT2' /", "--with b.dat"),
              AllOf(HasSubstr("reads t"), HasSubstr("b.dat:3:")));
}

TEST_F(Prepare, RefusesAFormulaThatItsUseCannotCall) {
  EXPECT_THAT(refusal("&BODY temperature_function = 'f' /\n" + formula("f", "x*t")),
              AllOf(HasSubstr("bad.inp:1:30: error"), HasSubstr("(x, y, z), but 'f' reads t"),
                    HasSubstr("bad.inp:2:1: note")));
  EXPECT_THAT(scratch.run("deckfn check bad.inp").err, HasSubstr("reads t"));
  for (const char* text : {"1; 2", "1; 2; 3; 4"})
    EXPECT_THAT(
        refusal("&FLOW_BC type = 'velocity', velocity_func = 'f' /\n" + formula("f", text, "VFUNCTION")),
        HasSubstr("reads 3 components"));
  EXPECT_THAT(refusal("&BODY temperature_function = 'f' /\n\u00A0" + formula("f", "x")),
              HasSubstr("starts no group"));
  EXPECT_THAT(refusal(formula("f", "1; 2")), HasSubstr("use a VFUNCTION"));
  EXPECT_THAT(refusal(formula("f", "1 +\n  2x")), HasSubstr("bad.inp:2:4: error"));
  EXPECT_THAT(refusal("&NEW_MODEL some_func = 'f' /\n" + formula("f", "T")), HasSubstr("must read v1"));
  prepare("&NEW_MODEL some_func = 'f' /\n" + formula("f", "2*v3"));
  EXPECT_THAT(call("some_func", "1 2 3"), ElementsAre(6));
}

TEST_F(Prepare, WritesAPolynomialWhereNoLibraryIsTaken) {
  prepare(
      "&PHYSICS heat_transport = T, species_transport = T, number_of_species = 1 /\n"
      "&MATERIAL specific_heat_func = 'cp', viscosity_func = 'cp', tm_linear_cte_func = 'a', "
      "specific_enthalpy_func = 'h' /\n" +
      formula("cp", "d = (T - 1024)/4, 3 + sqrt(4)*d^8 - T") + formula("a", "(T + 1)^2 - 64/T^2") +
      formula("h", "T*(1 + c) + 8/T"));
  EXPECT_EQ(built_in("specific_heat_func").at({1028})[0], -1023);
  EXPECT_THAT(written, HasSubstr("poly_refvars = 1024"));
  EXPECT_EQ(built_in("tm_linear_cte_func").at({4})[0], 21);
  EXPECT_EQ(built_in("specific_enthalpy_func", "v1, v2").at({4, 2})[0], 14);
  EXPECT_THAT(call("viscosity_func", "1028"), ElementsAre(-1023));
}

TEST_F(Prepare, WritesATableAndReportsItsError) {
  const std::string use = "&MATERIAL specific_heat_func = 'cp' /\n";
  const std::string deck = use + formula("cp", "500 + 300*exp(-((T - 1000)/40)^2) + 1e4/T");
  EXPECT_THAT(refusal(deck), HasSubstr("--range"));
  const std::string messages = prepare(deck, "--range 0:1 --range cp=300:1700");
  const double reported = std::stod(messages.substr(messages.find("error is ") + 9));
  const Kernel fitted = built_in("specific_heat_func");
  double error = 0;
  for (int k = 30'000; k <= 170'000; ++k) {
    const double t = k / 100.0;
    error = std::max(error, std::abs(fitted.at({t})[0] -
                                     (500 + (300 * std::exp(-std::pow((t - 1000) / 40, 2))) + (1e4 / t))));
  }
  EXPECT_NEAR(error, reported, 0.06 * reported);
  EXPECT_LT(error, 0.3) << "even knots would give 9";
  EXPECT_THAT(written, Not(HasSubstr("(:,101)")));

  EXPECT_THAT(refusal(deck, "--range 0:1"), HasSubstr("not finite at T = 0"));
  EXPECT_THAT(prepare(use + formula("cp", "1 + 1/T"), "--range 1:2"), HasSubstr("a table"));
  const std::string step =
      "&FUNCTION name = 'cp', type = 'smooth step', smooth_step_x0 = 0, smooth_step_y0 = 0, smooth_step_x1 = "
      "2, smooth_step_y1 = 2 /\n";
  prepare(use + step, "--range 0:2");
  EXPECT_THAT(written, HasSubstr(step));
  EXPECT_NEAR(built_in("specific_heat_func").at({0.5})[0], 0.3125, 1e-3);
}

TEST_F(Prepare, KeepsAToolheadWhoseLaserBecomesALibrary) {
  const auto deck = [](const std::string& laser) {
    return "&THERMAL_BC type = 'oriented-flux', vflux_func = 'beam' /\n&VFUNCTION name = 'beam', type = "
           "'toolhead-laser', toolhead = 'h' /\n"
           "&TOOLPATH name = 'p', command_string = '[[\"setflag\", 0], [\"dwell\", 9]]' /\n"
           "&TOOLHEAD name = 'h', toolpath = 'p', laser_direction = 0, 0, 1, laser_time_const = 0, "
           "laser_power_func = 'P', " +
           laser + " /\n" + formula("P", "pi*t^2");
  };
  prepare(deck("laser_type = 'gaussian', laser_sigma = 1"));
  EXPECT_THAT(written, HasSubstr("toolhead-laser"));
  EXPECT_THAT(call("laser_power_func", "2"), ElementsAre(4 * M_PI));
  prepare(
      deck("laser_type = 'gaussian beam', laser_waist_radius = 2, laser_wavelength = 1, "
           "laser_beam_quality_factor = 1"));
  EXPECT_THAT(written,
              AllOf(HasSubstr("&TOOLHEAD"), HasSubstr("laser_power = 1, "), HasSubstr("laser_wave_length")));
  EXPECT_THAT(call("vflux_func", "2 0 0 0"), ElementsAre(0, 0, 2));
}

TEST_F(Prepare, NeverOverwritesAnInput) {
  const std::string deck =
      "&BODY temperature_function = 'f' /\n" + formula("f", "x") +
      "&FUNCTION name = 'g', type = 'library', library_path = './mine.so', library_symbol = 'g' /\n";
  scratch.write("a.inp", deck);
  scratch.write("b.inp", formula("other", "1"));
  scratch.write("mine.so", "mine");
  for (const char* output :
       {"a.inp", "./a.inp", "link.inp", "b.inp", "mine.inp", "x.so", "x.inp --range 2:1", "x.inp --range 2"})
    EXPECT_EQ(
        scratch.run(std::string("ln -sf a.inp link.inp; deckfn prepare a.inp --with b.inp -o ") + output)
            .exit_code,
        2)
        << output;
  EXPECT_EQ(read_file(scratch.path("a.inp")), deck);
  EXPECT_EQ(read_file(scratch.path("mine.so")), "mine");
}

TEST_F(Prepare, NamesTheLibraryFromItsOwnFolderIfThePathIsTooLong) {
  const std::string folder(130, 'd');
  scratch.write(folder + "/a.inp", read_file(source_path("examples/truchas/bar.inp")));
  EXPECT_THAT(scratch.run("cd " + folder + " && deckfn prepare a.inp -o run.inp --range 300:1700").err,
              HasSubstr("run it in this deck's folder"));
  EXPECT_THAT(read_file(scratch.path(folder + "/run.inp")), HasSubstr("library_path = './run.so'"));
}

TEST_F(Prepare, EmitKeepsEachFunctionsNameAndSaysWhereItsSymbolsDoNotFit) {
  scratch.write("a.inp", formula("sun", "1") + formula("sun_vector", "2; 3; 4", "VFUNCTION") +
                             formula("k", "5") + formula("K", "6") + formula("one", "7", "VFUNCTION"));
  const CommandResult result = scratch.run("deckfn emit a.inp -o a.so --truchas t,x,y,z --cpu baseline");
  EXPECT_THAT(result.err,
              AllOf(HasSubstr("initial value"), HasSubstr("specific heat"), HasSubstr("deckfn prepare")));
  const Deck groups = Deck::of_text(result.out, "groups.inp");
  EXPECT_THAT(groups.compile("sun_vector", "v1").at({0}), ElementsAre(2, 3, 4));
  EXPECT_THAT(groups.compile("K", "v1").at({0}), ElementsAre(6));
  EXPECT_STREQ(groups.describe("one").kind, "VFUNCTION library");
}

}  // namespace
}  // namespace deckfn::testing
