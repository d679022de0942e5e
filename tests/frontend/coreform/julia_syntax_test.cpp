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
  EXPECT_THAT(body_error("try\n 1\ncatch\nend"), IsErrorAt("deck.iga[load]:2:1", "'try' is outside"));
  EXPECT_THAT(body_error("global n = 1"), IsErrorAt(":2:8", "changing the global 'n'"));
  EXPECT_THAT(body_error("@threads x"), IsErrorAt(":2:1", "'@threads' is outside"));
  EXPECT_THAT(body_error("a = r\"text\""), IsErrorAt(":2:5", "is outside"));
  EXPECT_THAT(body_error("a = :(x + y)"), IsErrorAt(":2:5", "quoted expression"));
  EXPECT_THAT(body_error("[1;; 2]"), IsErrorAt(":2:1", "';;' is outside"));
  EXPECT_THAT(body_error("0xff + 1"), IsErrorAt(":2:1", "'0xff' is outside"));
  EXPECT_THAT(body_error("p ⊗ p"), IsErrorAt(":2:3", "'⊗' is not defined"));
  EXPECT_THAT(body_error("reduce(.*, [p, p])"), IsErrorAt(":2:8", "an operator with a dot"));
  EXPECT_THAT(julia_error("mutable struct A\nend\nA(b) = 1\nf(p, t) = A(t)"),
              IsErrorAt(":4:11", "'A' is a struct"));
  EXPECT_THAT(julia_error("@generated g(a) = :a\nf(p, t) = g(t)"),
              IsErrorAt(":2:11", "'@generated' is outside"));
  EXPECT_THAT(julia_error("module A\nend"), IsErrorAt(":1:1", "'module' is outside"));
  EXPECT_THAT(julia_error("using LinearAlgebra, Plots"), IsErrorAt(":1:22", "'Plots'"));
}

TEST(JuliaSyntax, WhatIsNeverReachedDoesNotMatter) {
  for (const char* unused : {
           R"jl(Dict(:a => 1, :end => 2 << 1, :+ => 'x', :(==) => '\'', "b" => '\u2200'))jl",
           R"jl(a isa T && b !== c || d ≈ e ∈ g ⊗ h ∘ k |> m .|> n <| o → q ± r +₁ s)jl",
           R"jl(occursin(r"\"$(x"i, raw"\d") && run(`ls $dir`) && 0x1p-3 > 0b1)jl",
           R"jl("a $(g("b $(c[")"])", ')')) \$( $d" * """ "q" $(1) """)jl",
           "try g() catch e; rethrow() else 1 finally close(io) end",
           "open(name) do io, (u, v)\n for outer i = 1:2 end\nend",
           "quote $a.$b(c...; $(d...)) end; :(if a b end); :(break)",
           "@eval Base.@propagate_inbounds @Base.foo $g(x::$T) where {T >: Int} = {a, b}",
           "A[:, begin, end ÷ 2, :a]; [a;; b;;; c]; [;]; T[a b\n c d]; A[i; k = 1]; g(:); [a :b]",
           "a.b = c.:d = e.var\"g h\"; a, b... = c; (; u, v) = w; a >>>= 1; a := 2; a ~ b; a..b",
           "map(+, -, *, .+, !, ==(1), in(a), isa(b, c)); +(a...); -(a, b); 1:2:3:4; a'ᵀ",
           "let a, g(b) = b, c = 1 end; local d::Int, e; global h, k; while true break end",
           "x::Vector{<:Real} where Int <: T <: Real; ccall((:f, \"l\"), Cint, (Ref{Cint},), &a)",
           "function (a; b...) end; function h end; (a, b = 1; c) -> a; (a...) -> a",
           "g(@m(a, b), @m c d); [@m i for i in c]; a ? @m(b) : c; @m[1, 2].x",
       }) {
    EXPECT_EQ(run_julia("function unused()\n" + std::string(unused) + "\nend\nf(p, t) = [t]"), Numbers{4})
        << unused;
  }
}

TEST(JuliaSyntax, DefinitionsThatAreNeverUsedDoNotMatter) {
  EXPECT_EQ(run_julia(R"jl(using Printf, Test, Random, SparseArrays, Base.Threads
using Statistics: mean as average, @foo
import Base: +, show, ==
import Base.*, LinearAlgebra as LA
export f, @m
public g
abstract type Shape{T} <: Any end
primitive type Byte 8 end
Base.@kwdef mutable struct Plate{T <: Real} <: Shape{T}
    "Its thickness."
    const h::T = 1.0
    Plate(h) = new{typeof(h)}(h)
end
Plate{T}() where T = Plate(one(T))
(plate::Plate)(a) = a * plate.h
+(a::Plate, b::Plate) = Plate(a.h + b.h)
function Base.:*(a::Number, b::T) where {T <: Plate} end
function Base.show(io::IO, ::MIME"text/plain", plate::Plate) end
function Other.hook(a) end
macro m(e) :($(esc(e)) + 1) end
@recipe function plot(plate::Plate) label --> "h" end
"Described here, and defined below."
f(p, t)
@doc raw"\alpha" g(a::Int) = 1
g(a::Float64) = 2
if abspath(PROGRAM_FILE) == @__FILE__
    main(ARGS)
end
f(p, t) = [2 * t + 1, average([t, 0]), LA.norm([3, t])])jl"),
            (Numbers{9, 2, 5}));
}

TEST(JuliaSyntax, OperatorsAreFunctionsWithJuliasPrecedence) {
  EXPECT_EQ(
      run_body(
          "⊗(a, b) = a * b'\na ⊕ b = 10a + b\n[(p ⊗ p)[1, 2], 1 ⊕ 2 * 3, t + 5 |> sqrt, (sqrt ∘ abs)(-t), "
          "1 + 1 << 3, -(x, y)^2]"),
      (Numbers{6, 16, 3, 2, 9, 1}));
  EXPECT_EQ(run_body("map(p) do a\n 2a\nend"), (Numbers{4, 6, -1}));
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
