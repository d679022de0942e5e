// Each maths function against MPFR. DECKFN_TEST_SAMPLES sets the number of random arguments.
#include <mpfr.h>

#include <cstdlib>
#include <numeric>

#include "tests/codegen/kernels.h"
#include "tests/ir/random_graph.h"

namespace deckfn::testing {
namespace {

using ir::Op;

struct MathsCase {
  std::string name;
  Op op;
  int (*unary)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t);
  int (*binary)(mpfr_ptr, mpfr_srcptr, mpfr_srcptr, mpfr_rnd_t);
  /// Where the function does its main work.
  double reach;
  double ulps;
  std::optional<double> constant_exponent = {};
};

std::vector<MathsCase> maths_cases() {
  std::vector<MathsCase> cases = {
      {"sin", Op::sin, mpfr_sin, nullptr, 5e6, 2.5},       {"cos", Op::cos, mpfr_cos, nullptr, 5e6, 2.5},
      {"tan", Op::tan, mpfr_tan, nullptr, 5e6, 3.5},       {"asin", Op::asin, mpfr_asin, nullptr, 1, 2.5},
      {"acos", Op::acos, mpfr_acos, nullptr, 1, 2},        {"atan", Op::atan, mpfr_atan, nullptr, 3, 3},
      {"atan2", Op::atan2, nullptr, mpfr_atan2, 3, 3},     {"sinh", Op::sinh, mpfr_sinh, nullptr, 712, 3},
      {"cosh", Op::cosh, mpfr_cosh, nullptr, 712, 1.5},    {"tanh", Op::tanh, mpfr_tanh, nullptr, 21, 3},
      {"exp", Op::exp, mpfr_exp, nullptr, 747, 1.5},       {"log", Op::log, mpfr_log, nullptr, 4, 3},
      {"log2", Op::log2, mpfr_log2, nullptr, 4, 1},        {"log10", Op::log10, mpfr_log10, nullptr, 4, 1},
      {"pow", Op::pow, nullptr, mpfr_pow, 4, 1.5},         {"cbrt", Op::cbrt, mpfr_cbrt, nullptr, 9, 1},
      {"hypot", Op::hypot, nullptr, mpfr_hypot, 9, 1.5},   {"fmod", Op::fmod, nullptr, mpfr_fmod, 100, 0},
      {"expm1", Op::expm1, mpfr_expm1, nullptr, 712, 2.5}, {"log1p", Op::log1p, mpfr_log1p, nullptr, 1, 3},
      {"asinh", Op::asinh, mpfr_asinh, nullptr, 100, 3},   {"acosh", Op::acosh, mpfr_acosh, nullptr, 100, 3},
      {"atanh", Op::atanh, mpfr_atanh, nullptr, 1, 3},     {"erf", Op::erf, mpfr_erf, nullptr, 7, 3},
      {"erfc", Op::erfc, mpfr_erfc, nullptr, 28, 3},
  };
  for (const double exponent : {3.0, 4.0, 5.0,     6.0,    13.0, 64.0, -2.0, -7.0, -64.0, 0.5, -0.5,
                                1.5, 1.7, 1.0 / 3, 0.0625, -2.3, 7.9,  -7.9, 0.01, 65.0,  8.5}) {
    cases.push_back(
        {"pow_constant_" + std::to_string(cases.size()), Op::pow, nullptr, mpfr_pow, 4, 3, exponent});
  }
  return cases;
}

/// The exact value as the nearest double and what is left, in units of its last place.
std::pair<double, double> exact_value(const MathsCase& subject, double a, double b) {
  MPFR_DECL_INIT(first, 53);
  MPFR_DECL_INIT(second, 53);
  MPFR_DECL_INIT(exact, 90);
  mpfr_set_d(first, a, MPFR_RNDN);
  mpfr_set_d(second, b, MPFR_RNDN);
  if (subject.unary) subject.unary(exact, first, MPFR_RNDN);
  if (subject.binary) subject.binary(exact, first, second, MPFR_RNDN);
  const double nearest = mpfr_get_d(exact, MPFR_RNDN);
  if (!std::isfinite(nearest)) return {nearest, 0};
  mpfr_sub_d(exact, exact, nearest, MPFR_RNDN);
  mpfr_mul_2si(exact, exact, 52 - std::max(std::ilogb(nearest), -1022), MPFR_RNDN);
  return {nearest, mpfr_get_d(exact, MPFR_RNDN)};
}

double error_in_ulps(double found, const std::pair<double, double>& exact) {
  const auto [nearest, rest] = exact;
  if (!std::isfinite(nearest) || !std::isfinite(found) || (nearest == 0 && found == 0))
    return same_bits(found, nearest) ? 0 : INFINITY;
  return std::abs(std::ldexp(found - nearest, 52 - std::max(std::ilogb(nearest), -1022)) - rest);
}

double draw_argument(Dice& dice, double reach) {
  switch (dice.below(7)) {
    case 0: return dice.any_bits();
    case 1: return 1 + std::ldexp(dice.between(-1, 1), -static_cast<int>(dice.below(50)));
    case 2: return std::ldexp(dice.between(-1, 1), -static_cast<int>(dice.below(30)));
    case 3: return std::round(dice.between(-reach, reach)) * (std::numbers::pi / 2);
    case 4: return dice.between(-4, 4);
    default: return dice.between(-reach, reach);
  }
}

std::vector<Numbers> arguments_for(const MathsCase& subject) {
  const char* wanted = std::getenv("DECKFN_TEST_SAMPLES");
  Dice dice(7);
  std::vector<Numbers> columns(2);
  for (const double a : special_numbers) {
    columns[0].insert(columns[0].end(), special_numbers.size(), a);
    columns[1].insert(columns[1].end(), special_numbers.begin(), special_numbers.end());
  }
  // Where a function changes its formula, or its result leaves the doubles.
  for (const double edge :
       {1.0, 1 - 0x1p-48, 6.0, 27.2, 27.3, 40.0, 600.0, 709.782712893384, 0x1p53, 0x1p400}) {
    for (const double a : {std::nextafter(edge, 0), edge, std::nextafter(edge, INFINITY)}) {
      columns[0].insert(columns[0].end(), {a, -a});
      columns[1].insert(columns[1].end(), {a, a});
    }
  }
  for (long i = wanted ? std::atol(wanted) : 10'000; i > 0; --i) {
    const bool whole_range = subject.op == Op::pow && i % 2 == 0;
    const double a =
        whole_range ? std::abs(draw_argument(dice, subject.reach)) : draw_argument(dice, subject.reach);
    columns[0].push_back(a);
    columns[1].push_back(whole_range ? dice.between(-746, 710) / std::log(a)
                                     : draw_argument(dice, subject.reach));
  }
  if (subject.constant_exponent) std::ranges::fill(columns[1], *subject.constant_exponent);
  return columns;
}

class Accuracy : public ::testing::TestWithParam<MathsCase> {};
INSTANTIATE_TEST_SUITE_P(Maths, Accuracy, ::testing::ValuesIn(maths_cases()),
                         [](const auto& subject) { return subject.param.name; });

void PrintTo(const MathsCase& subject, std::ostream* stream) { *stream << subject.name; }

TEST_P(Accuracy, IsWithinItsBoundWithTheSameBitsOnEachCpuWithFma) {
  const MathsCase& subject = GetParam();
  ir::Function function;
  function.name = "f";
  const ir::Value a = function.add_input("a");
  const ir::Value b = function.add_input("b");
  function.add_output(apply(subject.op, a, subject.constant_exponent ? *subject.constant_exponent : b));
  const std::vector<Numbers> columns = arguments_for(subject);
  std::vector<std::pair<double, double>> exact;
  for (std::size_t i = 0; i < columns[0].size(); ++i)
    exact.push_back(exact_value(subject, columns[0][i], columns[1][i]));

  Numbers fused;
  for (const std::string& cpu : runnable_cpus()) {
    const Numbers found = Deck::of_text(ir::to_text(function), "f.dfir", make_options(cpu.c_str()))
                              .compile("f", "a[], b[]")
                              .over(columns)[0];
    double worst = 0;
    for (std::size_t i = 0; i < found.size(); ++i) {
      worst = std::max(worst, error_in_ulps(found[i], exact[i]));
      if (worst > subject.ulps || (!fused.empty() && !same_bits(found[i], fused[i]))) {
        FAIL() << cpu << std::hexfloat << ": " << found[i] << " for " << exact[i].first << " at "
               << columns[0][i] << ", " << columns[1][i] << std::defaultfloat << ": " << worst << " ulp";
      }
    }
    RecordProperty(cpu, std::to_string(worst));
    if (cpu != "baseline") fused = found;
  }
  if (runnable_cpus() != all_cpus()) GTEST_SKIP() << "this CPU runs nothing past " << runnable_cpus().back();
}

class ExactValues : public OnEachCpu {
 protected:
  /// For an operation that 4C's syntax lacks.
  static Numbers values_of(Op op, const Numbers& x) {
    ir::Function function;
    function.add_output(apply(op, function.add_input("x")));
    return jit(function, "x[]").over({x})[0];
  }
};
DECKFN_ON_EACH_CPU(ExactValues);

TEST_P(ExactValues, WherePeopleRelyOnThem) {
  constexpr double pi = std::numbers::pi;
  EXPECT_EQ(jit("cos(x)", "x[]").over({{0, pi, -pi, 2 * pi, 3 * pi, 10 * pi}})[0],
            (Numbers{1, -1, -1, 1, -1, 1}));
  EXPECT_EQ(jit("sin(x)", "x[]").over({{0, pi / 2, -pi / 2, 1.5 * pi, 2.5 * pi}})[0],
            (Numbers{0, 1, -1, -1, 1}));
  EXPECT_EQ(
      jit("exp(x-1); log(x); cosh(x-1); 4*atan(x); acos(-x); 2*asin(x); acos(x); tanh(99*x)", "x[]").at({1}),
      (Numbers{1, 0, 1, pi, pi, pi, 0, 1}));
  EXPECT_EQ(jit("x^-6; x^22; log10(x^3); (x-2)^(1/3); (x-1)^1.5; (x+6)^0.25", "x[]").at({10}),
            (Numbers{1e-6, 1e22, 3, 2, 27, 2}));
  EXPECT_EQ(jit("x^y", "x[], y[]").over({{10, 3, 2, -2, 49}, {15, 2, -3, 3, 0.5}})[0],
            (Numbers{1e15, 9, 0.125, -8, 7}));
}

TEST_P(ExactValues, OfCubeRootsOfCubes) {
  Numbers roots(200'000);
  std::iota(roots.begin(), roots.end(), -100'000);
  Numbers cubes = roots;
  for (double& x : cubes) x = x * x * x;
  EXPECT_TRUE(values_of(Op::cbrt, cubes) == roots);
}

TEST_P(ExactValues, WhereAFunctionLevelsOff) {
  EXPECT_EQ(values_of(Op::erf, {6, -6, 1e300}), (Numbers{1, -1, 1}));
  EXPECT_EQ(values_of(Op::erfc, {0, -6, -1e300, 28}), (Numbers{1, 2, 2, 0}));
  EXPECT_EQ(values_of(Op::expm1, {-38, -1e300}), (Numbers{-1, -1}));
  Numbers x(20'000);
  std::ranges::generate(x, [dice = Dice(6)]() mutable { return dice.between(-7, 7); });
  EXPECT_EQ(std::ranges::max(values_of(Op::erf, x)), 1);
  EXPECT_EQ(std::ranges::max(values_of(Op::erfc, x)), 2);
}

TEST_P(ExactValues, AtEachPeakUpToAMillionPeriods) {
  Numbers t(1'000'001);
  std::iota(t.begin(), t.end(), 0);
  const std::vector<Numbers> peaks =
      jit("cos(2*pi*t); -cos(pi*(2*t+1)); sin(pi*(2*t+0.5)); -sin(-pi*(2*t+0.5))", "t[]").over({t});
  for (const Numbers& values : peaks) EXPECT_EQ(std::ranges::count(values, 1.0), std::ssize(t));
}

TEST_P(ExactValues, WhereverSinOrCosRoundsToOne) {
  Dice dice(8);
  Numbers x(20'000);
  for (double& angle : x)
    angle = (std::round(dice.between(-1e4, 1e4)) * std::numbers::pi / 2) + dice.between(-1.2e-8, 1.2e-8);
  const std::vector<Numbers> found = jit("sin(x); cos(x)", "x[]").over({x});
  const std::vector<MathsCase> sine_and_cosine = maths_cases();
  std::size_t peaks = 0;
  for (const std::size_t k : {0U, 1U}) {
    for (std::size_t i = 0; i < x.size(); ++i) {
      const double nearest = exact_value(sine_and_cosine[k], x[i], 0).first;
      if (std::abs(nearest) != 1) continue;
      ++peaks;
      ASSERT_EQ(found[k][i], nearest) << std::hexfloat << x[i];
    }
  }
  EXPECT_GT(peaks, x.size() / 2);
}

TEST_P(ExactValues, SinAndCosStayInRange) {
  Dice dice(5);
  Numbers x(20'000);
  for (double& angle : x)
    angle = (static_cast<double>(dice.below(100)) * std::numbers::pi / 2) + dice.between(-3e-8, 3e-8);
  for (const Numbers& values : jit("fabs(sin(x)); fabs(cos(x))", "x[]").over({x}))
    EXPECT_EQ(std::ranges::max(values), 1);
}

}  // namespace
}  // namespace deckfn::testing
