#include <cmath>

#include "tests/frontend/coreform/julia_support.h"

namespace deckfn::testing {
namespace {

TEST(JuliaArrays, BuildsAndIndexes) {
  EXPECT_EQ(run_body("[1; p; 2:3]"), (Numbers{1, 2, 3, -0.5, 2, 3}));
  EXPECT_EQ(run_body("A = [10i + j for i in 1:2, j in 1:3]; [A[2]; A[end]; A[1, 2:end]; A[:, end - 1]]"),
            (Numbers{21, 23, 12, 13, 12, 22}));
  EXPECT_EQ(run_body("[Float64[1, 2][2], SA[1 2; 3 4][1, 2], SVector{3}(p)[2], [p ones(3, 2)][2, 1], (4, 5, "
                     "6)[2:3]...]"),
            (Numbers{2, 2, 3, 3, 5, 6}));
  EXPECT_EQ(run_body("[10i + j for i in 1:3 for j in i:3 if j != 2]"), (Numbers{11, 13, 23, 33}));
}

TEST(JuliaArrays, RangesIncludeTheirEnd) {
  EXPECT_EQ(
      run_body("[sum(1:2:6), sum(10:-3:1), length(1:0), length(0:0.1:0.3), last(-3:2:2), length(5:2:4)]"),
      (Numbers{9, 22, 0, 4, 1, 0}));
  EXPECT_EQ(run_body("[range(0, x, length = 3); range(1, step = 2, length = 2)]"), (Numbers{0, 1, 2, 1, 3}));
}

TEST(JuliaArrays, AreReferencesButSlicesAreCopies) {
  EXPECT_EQ(
      run_body(
          "set!(v) = (v[1] = 9; nothing)\na = [1, 2]; b = a; c = a[1:2]; d = a; d += a; set!(b); [a; c; d]"),
      (Numbers{9, 2, 1, 2, 2, 4}));
  EXPECT_EQ(run_body("A = zeros(2, 3); A[:, 2] .-= [1, 2]; A[1, :] .+= 5; A .*= 2; A[5:6] = [7, 8]; A[:]"),
            (Numbers{10, 0, 8, -4, 7, 8}));
  EXPECT_EQ(run_body("v = [1, 2, 3]; v[1], v[3] = v[3], v[1]; w = copy(v); @. w = 2v + x; [v; w]"),
            (Numbers{3, 2, 1, 8, 6, 4}));
}

TEST(JuliaArrays, Broadcasts) {
  EXPECT_EQ(run_body("(p .* [1 2])[:]"), (Numbers{2, 3, -0.5, 4, 6, -1}));
  EXPECT_EQ(run_body("g(a, b; k = 1) = a + k * b; [g.(p, 1:3, k = 10); 0 .< p .< 3]"),
            (Numbers{12, 23, 29.5, 1, 0, 0}));
  EXPECT_EQ(run_body(".-((1, 2)) .* x"), (Numbers{-2, -4}));
}

TEST(JuliaArrays, Reduces) {
  EXPECT_EQ(
      run_body("[sum(abs2, p), prod(p), minimum(p), any(p .< 0), all(a -> a > 0, p), sum(k for k in 1:0)]"),
      (Numbers{13.25, -3, -0.5, 1, 0, 0}));
  EXPECT_EQ(run_body("[sum(k * p for k in 1:2); sum(map(*, p, 1:3)); sum(i * a for (i, a) in enumerate(p)); "
                     "ntuple(abs2, 3)[3]]"),
            (Numbers{6, 9, -1.5, 6.5, 6.5, 9}));
  EXPECT_EQ(run_body("[sum(log(a / 2) == 0 for a in p if a > 0); maximum(a for a in p if a < 3); sum([a, 1] "
                     "for a in p if a < 3)]"),
            (Numbers{1, 2, 1.5, 2}));
}

TEST(JuliaArrays, DoesLinearAlgebra) {
  const std::string matrix = "A = [x 1 0; 1 y 1; 4 1 t]\n";
  EXPECT_THAT(run_body(matrix + "[A \\ (A * p); inv(A) * A * p]"), IsNear(Numbers{2, 3, -0.5, 2, 3, -0.5}));
  EXPECT_THAT(
      run_body(matrix + "[det(A), tr(A^3 - A * A * A), tr(2I - A), p' * A * p, (p * p')[1, 2], A'[1, 3]]"),
      IsNear(Numbers{22, 0, -3, 41, 6, 4}));
  EXPECT_THAT(run_body("[p × [1, 0, 0]; norm(p, 1); norm(p, Inf); normalize([y, t]) ⋅ [1, 1]]"),
              IsNear(Numbers{0, -0.5, -3, 5.5, 3, 1.4}));
  EXPECT_THAT(run_body("[[x 1; 1 1] \\ [3, 2]; det([x 1; y 1]); norm([x x; x x])]"),
              IsNear(Numbers{1, 1, -1, 4}));
}

TEST(JuliaArrays, ADynamicIndexOutOfRangeGivesNan) {
  const Kernel kernel =
      julia_kernel("f(p, t) = (i = floor(Int, t); [[5, 6, 7][i], p[i], [1 2; 3 4][i, 2], (8, 9)[i]])");
  EXPECT_EQ(kernel.at({10, 20, 30, 2.5}), (Numbers{6, 20, 4, 9}));
  EXPECT_THAT(kernel.at({10, 20, 30, 3}), IsNear(Numbers(4, NAN)));
  EXPECT_THAT(kernel.at({10, 20, 30, 0}), IsNear(Numbers(4, NAN)));
  const std::string of_vectors = "[[1, 2], [3, 4]][Int(t)]";
  EXPECT_EQ(run_body(of_vectors, 2), (Numbers{3, 4}));
  EXPECT_THAT(run_body(of_vectors, 3), IsNear(Numbers(2, NAN)));
}

TEST(JuliaArrays, AChosenArrayFollowsItsCandidates) {
  const std::string body = "u, v = [1, 2], [3, 4]\na = t > 0 ? u : v\nfirst = a[1]\nu[1] = 9\n[first; a]";
  EXPECT_EQ(run_body(body, 1), (Numbers{1, 9, 2}));
  EXPECT_EQ(run_body(body, -1), (Numbers{3, 3, 4}));
}

TEST(JuliaArrays, AChosenArrayCanChangeUnlessItsCandidatesHaveNames) {
  const std::string fresh = "s = zeros(2)\nif t > 0\n s = [x, y]\nend\nif z < 0\n s[1] += 1\nend\ns";
  EXPECT_EQ(run_body(fresh, 1), (Numbers{3, 3}));
  EXPECT_EQ(run_body(fresh, -1), (Numbers{1, 0}));
  EXPECT_EQ(run_body("both = ([1], [2])\na = t > 0 ? both[1] : both[2]\na[1] = 7\n[both[1]; both[2]]"),
            (Numbers{7, 2}));
  EXPECT_THAT(body_error("u = [1]\na = t > 0 ? u : [2]\na[1] = 7\nu"), IsErrorAt(":4:1", "other names"));
}

TEST(JuliaArrays, OnlyTheTopLevelChangesAGlobalArray) {
  const std::string table = "const v = zeros(2)\nfor i in 1:2 v[i] = i end\n";
  EXPECT_EQ(run_julia(table + "f(p, t) = v"), (Numbers{1, 2}));
  EXPECT_THAT(julia_error(table + "f(p, t) = (w = v; w[1] = t; w)"), IsErrorAt(":3:19", "global array"));
}

TEST(JuliaArrays, SolvesLargerSystemsWithPivoting) {
  const std::string matrix = "A = [x-2 1 0 2; 1 y 1 0; 4 1 t 1; 0 2 z 1]; v = [p; t]\n";
  EXPECT_THAT(run_body(matrix + "[A \\ (A * v); det(A); det([A[:, 1:3] zeros(4)])]"),
              IsNear(Numbers{2, 3, -0.5, 4, -11.5, 0}));
  EXPECT_THAT(run_body(matrix + "[inv(A) * A * v; ((v' * A) / A)[2]; I[1, 1] + 2I[1, 2]]"),
              IsNear(Numbers{2, 3, -0.5, 4, 3, 1}));
}

TEST(JuliaArrays, ANormIsOutOfRangeOnlyIfItsResultIs) {
  for (const char* scale : {"1e-300", "1e-160", "1e160", "1e300"}) {
    EXPECT_THAT(run_body("s = " + std::string(scale) +
                         "; v = s * [y, t]\n[norm(v) / s, norm(v, 3) / s, norm([v, v]) / s, "
                         "normalize(v)[1], norm(s * [3, 4]) / s]"),
                IsNear(Numbers{5, std::cbrt(91), std::sqrt(50), 0.6, 5}))
        << scale;
  }
  EXPECT_EQ(run_body("[norm(0p), norm(0p, 3), norm([Inf, t]), norm([Inf, t], 3)]"),
            (Numbers{0, 0, INFINITY, INFINITY}));
}

TEST(JuliaArrays, ViewsShareTheirStorage) {
  EXPECT_EQ(run_body("A = zeros(2, 2); T = A'; v = vec(A); c = @view A[:, 2]; R = reshape(v, 1, :)\n"
                     "A[1, 2] = t; c[2] = 7; T[1, 2] = 5; R[1] = 1\n[T[2, 1]; v; sum(Symmetric(A))]"),
            (Numbers{4, 1, 5, 4, 7, 16}));
  EXPECT_EQ(run_body("v = [1.0, 2]; D = Diagonal(v); C = diagm(v); v[2] = t; @views w = v[1:2]; w[1] = 3\n"
                     "[D * [1, Inf]; C[2, 2]; vec(v) === v; float(v) === v; I(2)[2, 2]]"),
            (Numbers{3, INFINITY, 2, 1, 1, 1}));
  const std::string chosen =
      "A = [1 2; 3 4]; B = t > 0 ? A' : A; first = B[1, 2]; A[2, 1] = 9\n[first, B[1, 2], B'[2, 1]]";
  EXPECT_EQ(run_body(chosen, 1), (Numbers{3, 9, 9}));
  EXPECT_EQ(run_body(chosen, -1), (Numbers{2, 2, 2}));
  EXPECT_EQ(run_body("A = ones(2, 2); for row in eachrow(A) row .*= [x, y] end; vec(A)"),
            (Numbers{2, 2, 3, 3}));
  EXPECT_THAT(body_error("b = convert(Vector{Float64}, p); b[1] = t; p"), IsErrorAt(":2:34", "'convert'"));
  EXPECT_THAT(julia_error("const A = ones(2, 2)\nf(p, t) = (vec(A)[1] = t; p)"),
              IsErrorAt(":2:12", "global array"));
}

TEST(JuliaArrays, GeneratorsAndZipsAreLazy) {
  EXPECT_EQ(run_body("s = 1; g = (k * s for k in 1:2); a = sum(g); s = t\n[a, sum(g), collect(g)[2], g...]"),
            (Numbers{3, 12, 8, 4, 8}));
  EXPECT_EQ(run_body("s = 1; for a in (2s for _ in 1:3) s += a end\nv = [1, 0, 0]\n"
                     "for (i, a) in enumerate(v) i < 3 && (v[i + 1] = 2a) end\n[s; v]"),
            (Numbers{27, 1, 2, 4}));
  EXPECT_EQ(run_body("s = 0; for a in (b for b in p if b > 0) s += a end\n[s, any(sqrt(a) > 1 for a in p)]"),
            (Numbers{5, 1}));
  EXPECT_THAT(body_error("zip(p, a for a in p)"), IsErrorAt(":2:1", "of a generator"));
}

TEST(JuliaArrays, AreMadeEmptyAndFilledLater) {
  EXPECT_EQ(run_body("a = Vector{Float64}(undef, 2); fill!(a, t); b = similar(p); copyto!(b, a); b[3] = 1\n"
                     "c = Matrix{Int}(undef, 1, 1); c[1] = 7; [b; c[1]; copy!(a, [x, y])]"),
            (Numbers{4, 4, 1, 7, 2, 3}));
  EXPECT_THAT(run_body("[similar(p)[1], t]"), IsNear(Numbers{NAN, 4}));
  EXPECT_EQ(run_body("u = [1]; a = [u, u]; b = deepcopy(a); b[1][1] = 5; [u; b[2]; LinRange(0, t, 3)]"),
            (Numbers{1, 5, 0, 2, 4}));
  EXPECT_EQ(run_body("[SMatrix{2, 2}(1, 2, 3, t)[1, 2]; zero(SVector{2, Float32}); Matrix(2I, 2, 2)[4]; "
                     "repeat([x], 2)]"),
            (Numbers{3, 0, 0, 2, 2, 2}));
}

TEST(JuliaArrays, GrowIfEveryPathEndsWithOneLength) {
  const std::string body =
      "v = Float64[]\nfor a in p\n if a > t push!(v, a) else push!(v, 0) end\nend\n"
      "append!(v, (7, 8))\nt > 5 ? [v[1:3]; 1; 1] : v";
  EXPECT_EQ(run_body(body, 2.5), (Numbers{0, 3, 0, 7, 8}));
  EXPECT_EQ(run_body(body, 6), (Numbers{0, 0, 0, 1, 1}));
  EXPECT_THAT(body_error("v = [1]; t > 0 && push!(v, 2); [sum(v)]"), IsErrorAt(":2:33", "must not depend"));
  EXPECT_THAT(body_error("v = [1]; a = t > 0 ? v : (push!(v, 2); [1, 2]); [length(a)]"),
              ::testing::HasSubstr("must not depend"));
  EXPECT_THAT(body_error("v = [1]; a = t > 0 ? v : [2]; push!(v, 2); a"), IsErrorAt(":2:31", "cannot grow"));
}

TEST(JuliaArrays, SearchesAndSummarises) {
  const std::string searches =
      "ts = [0, 1, 1, 4]; i = findfirst(>(t), ts)\n[searchsortedlast(ts, t), searchsortedfirst(ts, t), "
      "searchsortedlast(x * ts, x * t), isnothing(i) ? -1 : ts[i], something(findlast(ts .< t), 0), "
      "count(<=(t), ts)]";
  EXPECT_EQ(run_body(searches, -1), (Numbers{0, 1, 0, 0, 0, 0}));
  EXPECT_EQ(run_body(searches, 1), (Numbers{3, 2, 3, 4, 1, 3}));
  EXPECT_EQ(run_body(searches, 5), (Numbers{4, 5, 4, -1, 4, 4}));
  EXPECT_THAT(run_body("[findfirst(>(t), p) + 1, 0]"), IsNear(Numbers(2, NAN)));
  EXPECT_THAT(body_error("searchsortedlast([2, 1], t)"), IsErrorAt(":2:1", "sorted"));
  EXPECT_THAT(run_body("[mean(p), var(p), median(p), argmin(p), findmax(p)...]"),
              IsNear(Numbers{1.5, 3.25, 2, 3, 3, 2}));
  EXPECT_EQ(run_body("[sort(p); diff(cumsum(p)); foldl(-, p; init = 1)]"),
            (Numbers{-0.5, 2, 3, 3, -0.5, -3.5}));
  EXPECT_THAT(run_body("[maximum(a for a in p if a > t)]"), IsNear(Numbers{NAN}));
}

TEST(JuliaArrays, ReadsATableAsPeopleTypeIt) {
  EXPECT_EQ(run_body("ts = [0, 3, 5, 9]; i = searchsortedlast(ts, t); [ts[i:i+1]; ts[i-1:i]; "
                     "length(i-1:i+2); length(i+1:i)]"),
            (Numbers{3, 5, 0, 3, 4, 0}));
  EXPECT_EQ(run_body("steps = [0 => 1, 5 => 2]; [sum(v for (start, v) in steps if t > start); first.(steps); "
                     "steps[2].second]"),
            (Numbers{1, 0, 5, 2}));
  EXPECT_EQ(run_body("A = [x y; 1 t]; [sum(A, dims = 1)'; maximum(A; dims = 2); mean(p, dims = 1)][:]"),
            (Numbers{3, 7, 3, 4, 1.5}));
  EXPECT_EQ(run_body("kron([1, t], reverse!(sort!(p)))"), (Numbers{3, 2, -0.5, 12, 8, -2}));
  EXPECT_THAT(body_error("tuple.([1, 2], x => y)"), IsErrorAt(":2:1", "'Ref'"));
}

TEST(JuliaArrays, RefusesMisuse) {
  EXPECT_THAT(body_error("p[0]"), IsErrorAt(":2:1", "counts from 1"));
  EXPECT_THAT(body_error("p + t"), IsErrorAt(":2:3", "'.+'"));
  EXPECT_THAT(body_error("p * p"), IsErrorAt(":2:3", "a vector of 3 and a vector of 3"));
  EXPECT_THAT(body_error("sin(p)"), IsErrorAt(":2:1", "'sin.(...)'"));
  EXPECT_THAT(body_error("p .+ [1, 2]"), IsErrorAt(":2:3", "does not fit"));
  EXPECT_THAT(body_error("[1 2; 3]"), IsErrorAt(":2:1", "cannot be joined"));
  EXPECT_THAT(body_error("q = (1, 2); q[1] = 0"), IsErrorAt(":2:13", "cannot be changed"));
  EXPECT_THAT(body_error("a, b, c, d = p"), IsErrorAt(":2:1", "into 4 values"));
  EXPECT_THAT(body_error("inv(ones(4, 3))"), IsErrorAt(":2:1", "a square matrix"));
  EXPECT_THAT(body_error("zeros(Int(t))"), IsErrorAt(":2:1", "must not depend"));
  EXPECT_THAT(body_error("[a for a in p if a > 0]"), IsErrorAt(":2:18", "must not depend"));
  EXPECT_THAT(body_error("p[Int(t)] = 1"), IsErrorAt(":2:1", "must not depend"));
}

}  // namespace
}  // namespace deckfn::testing
