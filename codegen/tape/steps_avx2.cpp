// The steps for AVX2. AVX-512 takes those for one point too, so that no wide instruction lowers its clock.
#if defined(__AVX2__)
#include <immintrin.h>

#include "codegen/tape/steps.h"

namespace deckfn::codegen::tape {
namespace {

struct Avx2Double {
  using Doubles = double;
  using Integers = std::uint64_t;
  static constexpr std::size_t width = 1;
  static constexpr bool fused = true;

  static double splat(double x) { return x; }
  static double sqrt(double x) { return __builtin_sqrt(x); }
  static double fma(double a, double b, double c) { return __builtin_fma(a, b, c); }
  static bool any(bool mask) { return mask; }
  static double pick(const double* table, Integers key) { return table[key & 15]; }

  static double to_whole(ir::Op op, double x) {
    if (op == ir::Op::floor) return __builtin_floor(x);
    if (op == ir::Op::ceil) return __builtin_ceil(x);
    return op == ir::Op::trunc ? __builtin_trunc(x) : __builtin_nearbyint(x);
  }
};

struct Avx2 {
  using Doubles [[gnu::vector_size(32)]] = double;
  using Integers [[gnu::vector_size(32)]] = std::uint64_t;
  static constexpr std::size_t width = 4;
  static constexpr bool fused = true;

  static Doubles splat(double x) { return _mm256_set1_pd(x); }
  static Doubles sqrt(Doubles x) { return _mm256_sqrt_pd(x); }
  static Doubles fma(Doubles a, Doubles b, Doubles c) { return _mm256_fmadd_pd(a, b, c); }
  static bool any(auto mask) { return _mm256_movemask_pd(__builtin_bit_cast(Doubles, mask)) != 0; }

  static Doubles pick(const double* table, Integers key) {
    key &= 15;
    return Doubles{table[key[0]], table[key[1]], table[key[2]], table[key[3]]};
  }

  static Doubles to_whole(ir::Op op, Doubles x) {
    if (op == ir::Op::floor) return _mm256_floor_pd(x);
    if (op == ir::Op::ceil) return _mm256_ceil_pd(x);
    return op == ir::Op::trunc ? _mm256_round_pd(x, _MM_FROUND_TRUNC) : _mm256_round_pd(x, _MM_FROUND_NINT);
  }
};

}  // namespace

void run_avx2_point(std::span<const Step> steps, double* slots, const BoundExternal* externals) {
  run_point<Avx2Double>(steps, slots, externals);
}

void run_avx2_block(std::span<const Step> steps, const Block& block, const BoundExternal* externals) {
  run_block<Avx2>(steps, block, externals);
}

}  // namespace deckfn::codegen::tape
#endif
