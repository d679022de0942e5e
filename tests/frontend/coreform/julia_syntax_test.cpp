#include "tests/frontend/coreform/julia_support.h"

namespace deckfn::testing {
namespace {

TEST(JuliaSyntax, CoefficientsBindTighterThanDivision) {
  EXPECT_EQ(run_body("[1/2x, 6/2(1+x), (2x+1)y, √4x, 2x^2, x^2y]"), (Numbers{0.25, 1, 15, 4, 8, 64}));
  EXPECT_EQ(run_body("e = 5; q = (E = 7,); [2e-1x, 2e, 3p[1], 2q.E, -2^2, 2^3^2]"),
            (Numbers{0.4, 10, 6, 14, -4, 512}));
  EXPECT_EQ(run_body("[2^-x, √y^2, 1//2^2, p[1]y, p'p, 1 − x]"), (Numbers{0.25, 3, 0.25, 6, 13.25, -1}));
}

TEST(JuliaSyntax, ReadsEveryFormOfNumber) {
  EXPECT_EQ(run_body("[1_000, 1., .5, 2E-3, 0.1f0, 1.e2]"), (Numbers{1000, 1, 0.5, 2e-3, 0.1F, 100}));
}

TEST(JuliaSyntax, NamesMayHoldAnyLetter) {
  EXPECT_EQ(
      run_body("\u00B5 = 1; \u025B = 2; r² = 3; x′ = 4; up!(a) = a; [\u03BC, \u03B5, r², x′, up!(5), x!=2]"),
      (Numbers{1, 2, 3, 4, 5, 0}));
}

TEST(JuliaSyntax, SpacesSeparateOnlyOutsideCommaLists) {
  EXPECT_EQ(
      run_body("[length([x -y]), length([x - y]), length([x-y]), length([x, y -z]), length([(x -y) +z])]"),
      (Numbers{2, 1, 1, 2, 2}));
  EXPECT_EQ(run_body("A = [\n 1 2;\n 3 4\n 5 -6\n]\n[size(A)..., A[3, 2], A[2], [t > 1 ? 7 : 8 9][1]]"),
            (Numbers{3, 2, -6, 3, 7}));
}

TEST(JuliaSyntax, ALineGoesOnOnlyIfItIsUnfinished) {
  EXPECT_EQ(run_body("a = x +\n y\nb = x\n + y\nc = (x\n + y)\nd = t > 1 ?\n 1 :\n 2\ne, g = 1,\n 2\n[a, "
                     "b,\n c, d, g\n]"),
            (Numbers{5, 2, 5, 1, 2}));
  EXPECT_EQ(run_body("[k * x\n for k in 1:3\n if k != 2]"), (Numbers{2, 6}));
}

TEST(JuliaSyntax, DropsCommentsDocstringsImportsAnnotationsAndHints) {
  EXPECT_EQ(run_julia(R"jl(#= a #= nested =# f(p, t) = 0 =#
using LinearAlgebra, StaticArrays
import SpecialFunctions: erf,
    erfc
"""
Says "$(join(["a", ")"]))" # and more
"""
@inline function g(a::T, ::Any, b::Vector{<:Real} = [1])::T where {T<:Real} a + b[1] end
h(a::S)::Float64 where S <: Real = 2a
sin(a) = 9
function f(p::AbstractVector, t)
    s::Float64 = 0
    @inbounds @simd for i ∈ 1:2 s += @fastmath i #= here =# * t end
    @SVector [g(1, 2), h(2), s, sin(0), Base.sin(0), LinearAlgebra.norm([3, 4])]
end)jl"),
            (Numbers{2, 4, 12, 9, 0, 5}));
}

TEST(JuliaSyntax, ChainsComparisonsAndConditionals) {
  EXPECT_EQ(
      run_body(
          "[1 < x ≤ 2 < y, 1 < x < 2, x ≠ 2 || y > 2 && z < 0, t < 1 ? 1 : t < 5 ? 2 : 3, !(x ≥ 2) | false]"),
      (Numbers{1, 0, 1, 2, 0}));
  EXPECT_EQ(run_body("t > 1 ? a = 1 : a = 2\nb = 0\nt > 1 && (b = 5)\n[a, b, (c = 2; c + 1)]"),
            (Numbers{1, 5, 3}));
}

TEST(JuliaSyntax, NamesWhatIsOutsideTheSubset) {
  EXPECT_THAT(body_error("while t > 1\n t /= 2\nend"), IsErrorAt("deck.iga[load]:2:1", "'while' is outside"));
  EXPECT_THAT(body_error("try\n 1\ncatch\nend"), IsErrorAt(":2:1", "'try' is outside"));
  EXPECT_THAT(body_error("map(p) do a\n a\nend"), IsErrorAt(":2:8", "'do' is outside"));
  EXPECT_THAT(body_error("global n = 1"), IsErrorAt(":2:1", "'global' is outside"));
  EXPECT_THAT(body_error("@show x"), IsErrorAt(":2:1", "'@show' is outside"));
  EXPECT_THAT(body_error("a = \"text\""), IsErrorAt(":2:5", "a string"));
  EXPECT_THAT(julia_error("\nmutable struct A\nend"), IsErrorAt(":2:9", "'struct' is outside"));
  EXPECT_THAT(julia_error("module A\nend"), IsErrorAt(":1:1", "'module' is outside"));
  EXPECT_THAT(julia_error("using LinearAlgebra, Plots"), IsErrorAt(":1:22", "'Plots'"));
}

TEST(JuliaSyntax, AFunctionThatIsNeverCalledMayLoopOrPrint) {
  EXPECT_EQ(run_julia("function g(a)\n while a > 1\n println(\"a\"); @show a\n end\nend\nf(p, t) = [t]"),
            Numbers{4});
}

TEST(JuliaSyntax, LocatesSlips) {
  EXPECT_THAT(body_error("t ** 2"), IsErrorAt(":2:3", "'^'"));
  EXPECT_THAT(body_error("if t > 1\n [1]"), IsErrorAt(":1:1", "'function' has no 'end'"));
  EXPECT_THAT(body_error("if t > 1\n 1\nelse if t > 0\n 2\nend"), IsErrorAt(":4:6", "elseif"));
  EXPECT_THAT(body_error("x y"), IsErrorAt(":2:3", "expected an operator"));
  EXPECT_THAT(body_error("2 = x"), IsErrorAt(":2:1", "cannot be assigned"));
  EXPECT_THAT(body_error("break"), IsErrorAt(":2:1", "not inside a loop"));
  EXPECT_THAT(body_error("a = 1 #= open"), IsErrorAt(":2:7", "'=#'"));
  EXPECT_THAT(julia_error("f(p, t) = (t +"), IsErrorAt(":1:14", "the text ends"));
  EXPECT_THAT(julia_error("\"open"), IsErrorAt(":1:1", "never ends"));
}

}  // namespace
}  // namespace deckfn::testing
