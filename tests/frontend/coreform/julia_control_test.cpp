#include <pthread.h>

#include <array>
#include <cmath>

#include "tests/frontend/coreform/julia_support.h"
#include "tests/support/sanitizer.h"
#include "tests/support/text.h"

namespace deckfn::testing {
namespace {

TEST(JuliaFunctions, TakeDefaultsKeywordsPatternsAndSpreads) {
  EXPECT_EQ(
      run_julia("k = 100\ng(a, b = a + 1; k = k, m = 2b) = a + b + k + m\nh((a, (b, c)), d) = a + b * c + d\n"
                "f(p, t) = (m = 0; [g(1), g(1, 5, k = 0), g(1; m), h((1, p), t), max(p...)])"),
      (Numbers{107, 16, 103, 11, 3}));
}

TEST(JuliaFunctions, AreToldApartByTheirNumberOfArguments) {
  EXPECT_EQ(run_julia("f(p, t) = [g(1), g(1, 2)]\ng(a) = 1\ng(a, b) = 2\ng(a) = 3"), (Numbers{3, 2}));
  EXPECT_THAT(julia_error("g(a::Int) = 1\ng(a::Float64) = 2\nf(p, t) = g(t)"),
              IsErrorAt(":3:11", "differ only in their types"));
  EXPECT_THAT(julia_error("g(a) = 1\ng(a, b, c = 1) = 2\nf(p, t) = g()"),
              IsErrorAt(":3:11", "'g' takes 1 or 2 to 3"));
  EXPECT_THAT(julia_error("g(a; k) = 1\nf(p, t) = g(1)"), IsErrorAt(":2:11", "needs the keyword 'k'"));
  EXPECT_THAT(julia_error("g(a) = 1\nf(p, t) = g(1, k = 2)"), IsErrorAt(":2:11", "has no keyword 'k'"));
}

TEST(JuliaFunctions, CloseOverVariablesAndNotValues) {
  EXPECT_EQ(
      run_body(
          "a = 1; g = () -> a; a = 2\nbump() = (a += 10)\nbefore = g(); t > 0 && bump()\n"
          "each = [s -> k * s for k in 1:3]\nscale(k) = s -> k * s\n[before, a, each[2](5), scale(3)(x)]"),
      (Numbers{2, 12, 10, 6}));
}

TEST(JuliaScopes, AssignmentReachesLocalsButNeverGlobals) {
  EXPECT_EQ(run_julia("k = 1\ng() = k\nfunction f(p, t)\n k = 5; i = 7; s = 0; u = 1\n for i in 1:3\n s += "
                      "i; local u = 9\n end\n"
                      " w = let k = k + 1, m = 2k\n m\n end\n [k, g(), i, s, u, w]\nend\nk = 2"),
            (Numbers{5, 2, 7, 6, 1, 12}));
  EXPECT_THAT(body_error("for k in 1:3\n inner = k\nend\n[inner]"),
              IsErrorAt(":5:2", "'inner' is not defined"));
  EXPECT_THAT(julia_error("k = 1\nf(p, t) = (k += 1; [k])"),
              IsErrorAt(":2:12", "used before it is assigned"));
}

TEST(JuliaBranches, WhatIsStaticOnAPathStaysStatic) {
  const std::string body =
      "n = 1\nif t > 5\n n = 2\n return [sum(1:n)]\nelseif t > 0\n n = 3\n t > 2 && return [sum(1:n)]\n n = "
      "1\nend\n[sum(1:n)]";
  EXPECT_EQ(run_body(body, 6), Numbers{3});
  EXPECT_EQ(run_body(body, 4), Numbers{6});
  EXPECT_EQ(run_body(body, 1), Numbers{1});
  EXPECT_EQ(run_body("1 > 2 ? undefined(p[9]) : [1]"), Numbers{1});
}

TEST(JuliaBranches, EveryExitFromNestedLoopsAgreesWithAPlainRun) {
  const Kernel kernel = julia_kernel(R"(
function walk!(seen, p, t)
    total = 0
    for i in 1:3
        for j in 1:3, k in 1:2
            seen[1] += 1
            j == p[1] && continue
            if i + j > p[2]
                seen[2] += k
                j * k == t && break
                total += 100
            elseif i * j == p[3]
                return -total
            end
            total += i * j
        end
        total > 150t && break
        seen[3] += total
    end
    total
end
f(p, t) = (seen = zeros(3); total = walk!(seen, p, t); [seen; total]))");
  const auto plain = [](int x, int y, int z, int t) {
    Numbers seen(4);
    double& total = seen[3];
    for (int i = 1; i <= 3; ++i) {
      for (int pass = 0; pass < 6; ++pass) {
        const int j = (pass / 2) + 1;
        const int k = (pass % 2) + 1;
        ++seen[0];
        if (j == x) continue;
        if (i + j > y) {
          seen[1] += k;
          if (j * k == t) break;
          total += 100;
        } else if (i * j == z) {
          return Numbers{seen[0], seen[1], seen[2], -total};
        }
        total += i * j;
      }
      if (total > 150 * t) break;
      seen[2] += total;
    }
    return seen;
  };
  for (int n = 0; n < 7 * 7 * 7 * 7; ++n) {
    const auto [x, y, z, t] = std::array{n % 7, n / 7 % 7, n / 49 % 7, n / 343};
    ASSERT_EQ(kernel.at({1. * x, 1. * y, 1. * z, 1. * t}), plain(x, y, z, t)) << n;
  }
}

TEST(JuliaBranches, AnErrorMakesEveryComponentNanOnlyWhereItIsReached) {
  const Kernel kernel = julia_kernel(
      "root(a) = a < 0 ? throw(DomainError(a)) : sqrt(a)\nfunction f(p, t)\n t > 9 && return [0, 0]\n"
      " @assert t < 5 \"late: $t\"\n [1, 1 + root(t)]\nend");
  EXPECT_EQ(kernel.at({0, 0, 0, 4}), (Numbers{1, 3}));
  EXPECT_EQ(kernel.at({0, 0, 0, 10}), (Numbers{0, 0}));
  for (const double time : {-1, 6}) EXPECT_THAT(kernel.at({0, 0, 0, time}), IsNear(Numbers(2, NAN)));
  EXPECT_THAT(julia_error("\n@assert 1 > 2"), IsErrorAt(":2:1", "throws an error"));
}

TEST(JuliaBranches, AVariableIsNanOnlyWhereNoBranchAssignedIt) {
  EXPECT_EQ(run_body("if t < 0\n a = 1\nelseif 0 <= t < 5\n a = 2\nelseif t >= 5\n a = 3\nend\n[a]"),
            Numbers{2});
  EXPECT_EQ(run_body("if t > 0\n a = 7\nend\n[t > 0 && x > 0 ? a : 0]"), Numbers{7});
  const std::string gap = "if t < 0\n a = 1\nelseif t > 0\n a = 2\nend\n[a > 1 ? 5 : 6]";
  EXPECT_EQ(run_body(gap, 1), Numbers{5});
  EXPECT_THAT(run_body(gap, 0), IsNear(Numbers{NAN}));
}

TEST(JuliaBranches, AChainWithoutElseIsNanOnlyWhereItsValueIsMissingAndUsed) {
  for (const char* curve :
       {"if t < 1\n t\nelseif t < 2\n 1.0\nend", "t < 1 && return t\nif t < 2 return 1 end",
        "for (stop, v) in ((1, t), (2, 1))\n t < stop && return v\nend",
        "ts = [1, 2]; i = 1\nwhile t >= ts[i]\n i += 1\nend\n(t, 1)[i]"}) {
    const Kernel kernel =
        julia_kernel("function g(t)\n" + std::string(curve) + "\nend\nf(p, t) = [p[1] > 0 ? 0 : 2g(t), 1]");
    EXPECT_EQ(kernel.at({0, 0, 0, 0.25}), (Numbers{0.5, 1})) << curve;
    EXPECT_EQ(kernel.at({0, 0, 0, 1.5}), (Numbers{2, 1})) << curve;
    EXPECT_THAT(kernel.at({0, 0, 0, 2}), IsNear(Numbers(2, NAN))) << curve;
    EXPECT_EQ(kernel.at({1, 0, 0, 2}), (Numbers{0, 1})) << curve;
  }
  EXPECT_EQ(run_body("a = if t < 0 1 end\ng(b) = b === nothing ? 7 : b\n[g(a), a == nothing, a isa Number]"),
            (Numbers{7, 1, 0}));
  EXPECT_EQ(run_body("if t > 0\n return p\nend"), (Numbers{2, 3, -0.5}));
  EXPECT_THAT(run_body("if t > 0\n return p\nend", -1), IsNear(Numbers(3, NAN)));
}

TEST(JuliaLoops, AWhileIsUnrolledUntilNoPointIsLeft) {
  EXPECT_EQ(
      run_body(
          "n, s = 0, 0\nwhile true\n n += 1; n == 2 && continue; n > 4 && break\n s += n * t\nend\n[s, n]"),
      (Numbers{32, 5}));
  const std::string halving = "n = 0\nwhile t > 1 && n < 5\n t /= 2; n += 1\nend\n[t, n]";
  EXPECT_EQ(run_body(halving, 6), (Numbers{0.75, 3}));
  EXPECT_EQ(run_body(halving, 64), (Numbers{2, 5}));
  EXPECT_THAT(body_error("while t > 1\n t /= 2\nend"),
              IsErrorAt(":2:1", "'while' depends on the point or the time"));
}

TEST(JuliaFunctions, GatherArgumentsAndBindTypeVariables) {
  EXPECT_EQ(run_julia("N = T = 10\ng(a, b...; k...) = h(b...; k...) + a\nh(a, b; m = 0) = a * b + m\n"
                      "avg(v::NTuple{N, T}) where {N, T <: Real} = sum(v) / N + zero(T)\n"
                      "rows(::Type{S}, ::SMatrix{M}) where S where M = S(M)\n"
                      "f(p, t) = ((a, rest...) = p; [g(1, 2, t; m = 5), avg((a, t)), rows(Float64, ones(3, "
                      "2)), rest...])"),
            (Numbers{14, 3, 3, 3, -0.5}));
  EXPECT_THAT(julia_error("N = 1\ng(a::Foo{N}) where N = N\nf(p, t) = g(t)"),
              IsErrorAt(":2:24", "before it is assigned"));
}

TEST(JuliaFunctions, AreToldApartByTheKindsOfTheirArguments) {
  EXPECT_EQ(run_julia("g(a::Real) = 1\ng(a::Vector{Float64}) = 2\ng(a::Symbol) = 3\nh(a::Tuple) = 4\nh(a) = "
                      "5\nh(a...) = 6\n"
                      "f(p, t) = [g(t), g(p), g(:a), h((t,)), h(p), h(t, t)]"),
            (Numbers{1, 2, 3, 4, 5, 6}));
  EXPECT_THAT(julia_error("g(a::Int) = 1\ng(a) = 2\nf(p, t) = [g(t)]"), IsErrorAt(":3:12", "cannot tell"));
  EXPECT_THAT(body_error("[t isa Int]"), IsErrorAt(":2:4", "exact type"));
  EXPECT_THAT(body_error("[typeof(t) == Int]"), IsErrorAt(":2:12", "outside the Julia subset"));
}

TEST(JuliaFunctions, ANewMethodOfAnImportedOneIsRefusedWhereItMayApply) {
  for (const char* start :
       {"import LinearAlgebra: norm\nnorm", "import LinearAlgebra.norm\nnorm", "\nLinearAlgebra.norm"}) {
    const std::string method = std::string(start) + "(v::Tuple) = 0\n";
    EXPECT_EQ(run_julia(method + "f(p, t) = [norm([3, t])]"), Numbers{5});
    EXPECT_THAT(julia_error(method + "f(p, t) = norm.([(3, t)])"),
                IsErrorAt(":3:11", "new method of the imported 'norm'"));
  }
}

TEST(JuliaText, IsAStaticValue) {
  EXPECT_EQ(
      run_julia("const shape, axis = \"ra\" * \"mp\", :y\ng(t; kind = 'a') = kind == 'a' ? t : undefined\n"
                "f(p, t) = [shape == \"ramp\" ? t : 0, axis in (:x, :y), axis === :x, axis == \"y\", g(t), "
                "(y = 7,)[axis]]"),
      (Numbers{4, 1, 0, 0, 4, 7}));
  EXPECT_THAT(body_error("a = t > 0 ? :u : :v\n[a == :u]"), IsErrorAt(":2:5", "must not depend"));
  EXPECT_THAT(body_error("[\"$x\" == \"2.0\"]"), IsErrorAt(":2:7", "plain string"));
}

TEST(JuliaText, PrintingDoesNothingButItsArgumentsKeepTheirEffects) {
  EXPECT_EQ(run_body(R"jl(n = 0; bump() = (n += 1)
println(stderr, "at $(now()) ", rand(), bump()); print("$(bump())"); flush(stdout)
t > 0 && @warn "late" t maxlog = 1 count = bump()
@printf("%d\n", bump()); @debug bump(); Printf.@printf "%f" t; @error "no exception"
[n, @show(2t), (@show a = x) + a])jl"),
            (Numbers{4, 8, 4}));
}

TEST(JuliaScopes, GlobalsMayBeDeclaredAnywhereButChangeOnlyAtTheTopLevel) {
  EXPECT_EQ(run_julia("s = 0\nfor k in 1:3\n global s += k\nend\nfunction f(p, t)\n global s\n [s * t]\nend"),
            Numbers{24});
  EXPECT_THAT(julia_error("s = 0\nfunction f(p, t)\n false && global s\n s = t\nend"),
              IsErrorAt(":4:2", "global 's'"));
}

TEST(JuliaBranches, ValuesThatDoNotFitAreAnErrorOnlyIfUsed) {
  EXPECT_EQ(run_body("a = t > 0 ? [1] : [1, 2]\nif t > 0\n 5\nend\nt > 0 ? (x, y) : [y, x]"),
            (Numbers{2, 3}));
  EXPECT_THAT(body_error("a = t > 0 ? [1] : [1, 2]\n2a"),
              IsErrorAt(":2:5", "a vector of 1 on one path and a vector of 2"));
  EXPECT_THAT(body_error("g = t > 0 ? sin : cos\n[g(t)]"), IsErrorAt(":2:5", "which function"));
  EXPECT_THAT(body_error("for k in 1:t\nend"), IsErrorAt(":2:10", "the end of a range must not depend"));
}

TEST(JuliaResult, MustBeOfTheDeclaredKind) {
  const auto scalar_error = [](const std::string& program) {
    return error_of([&] { julia_deck(program, "scalar").compile("load", "x, y, z, t"); });
  };
  EXPECT_THAT(scalar_error("\nf(p, t) = p"),
              IsErrorAt(":2:1", "'f' must return a scalar, but returns a vector of 3"));
  EXPECT_THAT(julia_error("f(p, t) = t"), IsErrorAt(":1:1", "must return a vector, but returns a scalar"));
  EXPECT_THAT(julia_error("f(p, t) = ones(7)"), IsErrorAt(":1:1", "1 to 6 components, but returns 7"));
  EXPECT_THAT(julia_error("f(x, y, z, t) = [t]"),
              IsErrorAt("deck.iga:1:100", "'f' takes 4 arguments, not 2"));
  EXPECT_THAT(julia_error("g(p, t) = [t]"), IsErrorAt("deck.iga:1:100", "'f' is not defined"));
}

TEST(JuliaLimits, UnrollsAHundredThousandIterations) {
  EXPECT_EQ(run_body("s = 0\nfor k in 1:100_000\n s += k\nend\n[s * t]"), Numbers{4 * 5000050000.});
}

TEST(JuliaLimits, DeepProgramsNeedNoStackFromTheHost) {
  pthread_attr_t small_stack;
  pthread_attr_init(&small_stack);
  pthread_attr_setstacksize(&small_stack, small_stack_bytes);
  const auto work = [](void*) -> void* {
    EXPECT_EQ(run_julia("g(n, a) = n == 0 ? a : g(n - 1, a) + 1\nf(p, t) = [g(900, t)]"), Numbers{904});
    EXPECT_THAT(julia_error("g(a) = a > 1 ? g(a - 1) : a\nf(p, t) = [g(t)]"),
                IsErrorAt(":1:16", "calls of 'g' are nested"));
    EXPECT_EQ(
        run_body("a = ()\nfor k in 1:20_000\n a = (a,)\nend\n[length(a)" + repeated(" + 1", 20'000) + "]"),
        Numbers{20'001});
    const std::string deck = "functions: [], deep: " + std::string(100'000, '[');
    EXPECT_THAT(error_of([&] { Deck::of_text(deck, "deck.iga"); }), IsErrorAt(":1:221", "nested deeper"));
    return nullptr;
  };
  pthread_t thread{};
  ASSERT_EQ(pthread_create(&thread, &small_stack, work, nullptr), 0);
  pthread_join(thread, nullptr);
  pthread_attr_destroy(&small_stack);
}

TEST(JuliaLimits, RefusesWhatIsPastThem) {
  using ::testing::HasSubstr;
  for (const char* opener : {"(", "[", "-", "2^", "begin ", "a = ", "a -> ", "@inline ", "t > 0 ? ", "a => ",
                             "a → ", "a::", "$ ", "a where {", ":(", "1:"})
    EXPECT_THAT(body_error(repeated(opener, 5000)), HasSubstr("nested deeper than the limit of 200"))
        << opener;
  EXPECT_THAT(body_error("p" + repeated("'", 5000)), HasSubstr("nested deeper than the limit of 200"));
  EXPECT_THAT(body_error(repeated("t < 1 ? 1 : ", 2001) + "0"), HasSubstr("limit of 2000"));
  EXPECT_THAT(body_error("zeros(2^40, 2^40)"), IsErrorAt(":2:1", "limit of 1000000 elements"));
  EXPECT_THAT(julia_error("#" + std::string(std::size_t{4} << 20, ' ')), HasSubstr("limit of 4194304 bytes"));
}

TEST(JuliaLimits, RefusesAnArrayThatHoldsItself) {
  if (sanitizer_runtime.find("tsan") != std::string_view::npos)
    GTEST_SKIP() << "it cannot follow so many frames";
  EXPECT_THAT(body_error("v = [[1]]; v[1] = v; 2v"), IsErrorAt(":2:23", "nested too deeply"));
}

TEST(JuliaLimits, BlamesTheLoopThatSpendsTheSteps) {
  // Looking through many keywords is the quickest way to spend them.
  const std::string costly =
      "g(; " + repeated("k = 0, ", 500) + ") = 0\nh(k) = g(; " + repeated("k, ", 500) + ")\n";
  EXPECT_THAT(julia_error(costly + "for k in 1:10^12 h(k) end"),
              IsErrorAt(":3:1", "this loop takes the program past"));
}

}  // namespace
}  // namespace deckfn::testing
