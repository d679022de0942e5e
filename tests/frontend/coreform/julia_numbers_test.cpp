#include <cmath>
#include <numbers>

#include "tests/frontend/coreform/julia_support.h"

namespace deckfn::testing {
namespace {

/// Checks a list of expressions of `a` = -7 and `b` = 2, both folded and computed by the kernel.
void expect_static_and_dynamic(const std::string& list, const Numbers& expected) {
  for (const char* operands :
       {"a, b = -7, 2", "a, b = -7.0, 2.0", "a, b = Int(-x - 5), Int(x)", "a, b = -x - 5, x"})
    EXPECT_THAT(run_body(std::string(operands) + "\n" + list), IsNear(expected)) << operands;
}

TEST(JuliaNumbers, DividesAsJuliaDoes) {
  expect_static_and_dynamic("[a / b, a ÷ b, fld(a, b), cld(a, b), cld(-a, b), b \\ a]",
                            {-3.5, -3, -4, -3, 4, -3.5});
  expect_static_and_dynamic("[a % 3, mod(a, 3), mod(-a, -3), mod1(a + 1, 3), divrem(a, b)...]",
                            {-1, 2, -2, 3, -3, -1});
  EXPECT_THAT(run_body("[1 ÷ 0.1, mod(z, 0.75), mod2pi(-x), 1.0 ÷ 0, mod(z, Inf) > 1e308]"),
              IsNear(Numbers{9, 0.25, (2 * std::numbers::pi) - 2, NAN, 1}));
}

TEST(JuliaNumbers, RoundsAndCompares) {
  expect_static_and_dynamic(
      "[round(a / b), round(5 / b), floor(Int, a / b), ceil(a / b), trunc(Int, a / b), sign(a)]",
      {-4, 2, -4, -3, -3, -1});
  expect_static_and_dynamic("[min(a, b, 0), max(a, b), clamp(a, -b, b), abs2(a), copysign(b, a), (-1)^a]",
                            {-7, 2, -2, 49, -2, -1});
  expect_static_and_dynamic("[isodd(a), iseven(a), iseven(b), iszero(b - 2), isnan(a), isfinite(a / 0)]",
                            {1, 0, 1, 1, 0, 0});
}

TEST(JuliaNumbers, MinimumAndMaximumPassNanOn) {
  EXPECT_THAT(
      run_body("n = 0z / 0; [min(n, 1), min(1, n), max(n, x), max(x, n), max(NaN, x), maximum([1, n, 2])]"),
      IsNear(Numbers(6, NAN)));
}

TEST(JuliaNumbers, AStaticIntHasAll64Bits) {
  EXPECT_EQ(run_body("[mod(1103515245 * 2147483647 + 12345, 2^31), 3^39 % 10, factorial(20) ÷ factorial(19),"
                     " binomial(50, 25), 10^19, 2^53 + 1 > 2^53]"),
            (Numbers{1043980748, 7, 20, 126410606437752, 1e19, 1}));
}

TEST(JuliaNumbers, AnIntIsNeverNegativeZero) {
  EXPECT_EQ(run_body("n = trunc(Int, z); 1 ./ [n, -n, n * -3, -4 % 2]"), Numbers(4, INFINITY));
}

TEST(JuliaNumbers, FalseTimesAnythingIsZero) {
  EXPECT_EQ(run_body("[(t < 0) * Inf, (0z / 0) * (z > 0), (t > 0) * y, true + true, sum(false * [Inf, 1])]"),
            (Numbers{0, 0, 3, 2, 0}));
}

TEST(JuliaNumbers, AnglesInDegreesAndHalfTurnsAreExactAtTheAxes) {
  EXPECT_EQ(run_body("[sind(90x), cosd(45x), cosd(90x), sinpi(y), cospi(z), sinpi(z)]"),
            (Numbers{0, 0, -1, 0, 0, -1}));
  EXPECT_EQ(run_body("[sind(15x), cosd(30x), tand(22.5x), tand(45x), sinc(x - 2), sinc(x)]"),
            (Numbers{0.5, 0.5, 1, INFINITY, 1, 0}));
  EXPECT_THAT(run_body("[sincosd(-100x)..., sincospi(y / 5)..., sinc(z), atand(x, -x)]"),
              IsNear(Numbers{0.3420201433256687, -0.9396926207859084, 0.9510565162951535,
                             -0.30901699437494745, 2 / std::numbers::pi, 135}));
}

TEST(JuliaNumbers, HasTheOtherFunctions) {
  EXPECT_THAT(run_body("[log(x, 8), exp2(y), exp10(-x), ℯ^x, hypot(x, y, 6), ∛(-4x)]"),
              IsNear(Numbers{3, 8, 0.01, std::exp(2), 7, -2}));
  EXPECT_THAT(run_body("[sec(x), csc(x), cot(x), sech(x), coth(x), inv(x)]"),
              IsNear(Numbers{1 / std::cos(2), 1 / std::sin(2), 1 / std::tan(2), 1 / std::cosh(2),
                             1 / std::tanh(2), 0.5}));
  EXPECT_EQ(run_body("T = eltype(p); [evalpoly(x, (1, 2, 3)), muladd(x, y, 1), fma(x, y, 2), T(1) / 2, "
                     "one(T) + zero(x), eps(T)]"),
            (Numbers{17, 7, 8, 0.5, 1, 0x1p-52}));
}

TEST(JuliaNumbers, HasDerivatives) {
  const Kernel kernel =
      julia_kernel("f(p, t) = [p[1]^2 * t, sind(t), t > 0 ? sqrt(t) : 0, max(t, 1)]", "d(t)");
  EXPECT_THAT(kernel.at({3, 0, 0, 180}),
              IsNear(Numbers{9, -std::numbers::pi / 180, 0.5 / std::sqrt(180), 1}));
  EXPECT_THAT(kernel.at({3, 0, 0, 0}), IsNear(Numbers{9, std::numbers::pi / 180, 0, 0}));
}

TEST(JuliaNumbers, WhatJuliaThrowsForIsNanEvenBehindAComparison) {
  for (const char* throws :
       {"sqrt(1 - x^2)", "log(z)", "log(z, 2)", "log1p(-x)", "asin(x)", "acosd(-x)", "acosh(z)", "atanh(y)",
        "z^0.5", "(-2)^z", "Int(z)", "floor(Int, x / 0)", "1 ÷ Int(x - 2)", "p[Int(t)]", "sqrt(-1)"}) {
    EXPECT_THAT(run_body("[" + std::string(throws) + " > 0.5 ? 100.0 : 0.0, 1]"), IsNear(Numbers(2, NAN)))
        << throws;
    EXPECT_EQ(run_body("[t < 0 ? " + std::string(throws) + " : 7]"), Numbers{7}) << throws;
  }
  EXPECT_EQ(run_body("[z^x, sqrt(0z), log(x - 2), asin(x - 1) > 1, sqrt(0z / 0) > 0]"),
            (Numbers{0.25, 0, -INFINITY, 1, 0}));
  EXPECT_THAT(julia_kernel("f(p, t) = [sqrt(p[1]) > 1 ? 0 : t]", "d(t)").at({-1, 0, 0, 1}),
              IsNear(Numbers{NAN}));
  EXPECT_THAT(julia_error("\nconst a = sqrt(-1)"), IsErrorAt(":2:11", "throws an error"));
}

TEST(JuliaNumbers, ComparesApproximately) {
  EXPECT_EQ(run_body("[x ≈ 2 + 1e-9, x ≈ 2 + 1e-7, x - 2 ≈ 1e-300, isapprox(x, 2.1, atol = 0.2), p ≈ p .+ "
                     "1e-9, x / 0 ≈ 1]"),
            (Numbers{1, 0, 0, 1, 1, 0}));
  EXPECT_EQ(
      run_body(
          "[10^9 ≈ 10^9 + 1, x / 0 ≈ Inf, x ≉ y, isapprox(x, y; rtol = 0.5), x in (1, 2), p == [2, 3, z]]"),
      (Numbers{0, 1, 1, 1, 1, 1}));
}

TEST(JuliaNumbers, StepsToTheNeighbouringFloat) {
  const Kernel kernel = julia_kernel("f(p, t) = [nextfloat(t), prevfloat(t)]");
  for (const double size : {0.0, 5e-324, 0x1p-1022, 0x1p-1021, 0x1.8p-1020, 0.1, 1.0, 2 - 0x1p-52,
                            1.7976931348623157e308, HUGE_VAL}) {
    for (const double t : {size, -size})
      EXPECT_EQ(kernel.at({0, 0, 0, t}), (Numbers{std::nextafter(t, HUGE_VAL), std::nextafter(t, -HUGE_VAL)}))
          << t;
  }
  EXPECT_EQ(run_body("[eps(t), round(y / 7, digits = 2), oftype(t, 1) / 2, isinf(x / 0), modf(z - 1)...]"),
            (Numbers{0x1p-50, 0.43, 0.5, 1, -0.5, -1}));
}

TEST(JuliaNumbers, RefusesMisuse) {
  EXPECT_THAT(body_error("if t\n [1]\nend"), IsErrorAt(":2:4", "must be a Bool"));
  EXPECT_THAT(body_error("[1 & 2]"), IsErrorAt(":2:4", "must be a Bool"));
  EXPECT_THAT(body_error("sin(x, y)"), IsErrorAt(":2:1", "'sin' takes 1 argument, not 2"));
  EXPECT_THAT(body_error("x(1 + y)"), IsErrorAt(":2:1", "needs '*'"));
  EXPECT_THAT(body_error("atan2(y, x)"), IsErrorAt(":2:1", "atan(y, x)"));
  EXPECT_THAT(body_error("factorial(Int(t))"), IsErrorAt(":2:1", "must not depend"));
}

}  // namespace
}  // namespace deckfn::testing
