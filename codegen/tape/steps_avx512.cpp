// The steps for AVX-512.
#if defined(__AVX512F__)
#include <immintrin.h>

#include "codegen/tape/steps.h"

namespace deckfn::codegen::tape {
namespace {

struct Avx512 {
  using Doubles [[gnu::vector_size(64)]] = double;
  using Integers [[gnu::vector_size(64)]] = std::uint64_t;
  static constexpr std::size_t width = 8;
  static constexpr bool fused = true;
  /// The forms without a mask start from an undefined vector, which gcc warns of.
  static constexpr __mmask8 all = 0xFF;

  static Doubles splat(double x) { return _mm512_set1_pd(x); }
  static Doubles sqrt(Doubles x) { return _mm512_maskz_sqrt_pd(all, x); }
  static Doubles fma(Doubles a, Doubles b, Doubles c) { return _mm512_fmadd_pd(a, b, c); }
  static bool any(auto mask) { return _mm512_movepi64_mask(__builtin_bit_cast(__m512i, mask)) != 0; }
  static Doubles scale(Doubles x, Doubles n) { return _mm512_maskz_scalef_pd(all, x, n); }

  static Doubles pick(const double* table, Integers key) {
    return _mm512_permutex2var_pd(_mm512_loadu_pd(table), __builtin_bit_cast(__m512i, key),
                                  _mm512_loadu_pd(table + 8));
  }

  static Doubles to_whole(ir::Op op, Doubles x) {
    if (op == ir::Op::floor) return _mm512_maskz_roundscale_pd(all, x, _MM_FROUND_FLOOR);
    if (op == ir::Op::ceil) return _mm512_maskz_roundscale_pd(all, x, _MM_FROUND_CEIL);
    return op == ir::Op::trunc ? _mm512_maskz_roundscale_pd(all, x, _MM_FROUND_TRUNC)
                               : _mm512_maskz_roundscale_pd(all, x, _MM_FROUND_NINT);
  }

  struct Parts {
    Doubles mantissa;
    Doubles exponent;
  };
  static Parts decompose(Doubles x) {
    // NOLINTNEXTLINE(clang-analyzer-optin.core.EnumCastOutOfRange): the instruction takes both bits
    constexpr auto sign = static_cast<_MM_MANTISSA_SIGN_ENUM>(_MM_MANT_SIGN_zero | _MM_MANT_SIGN_nan);
    const Doubles mantissa = _mm512_maskz_getmant_pd(all, x, _MM_MANT_NORM_p75_1p5, sign);
    return {mantissa, _mm512_maskz_getexp_pd(all, x) - _mm512_maskz_getexp_pd(all, mantissa)};
  }
};

}  // namespace

void run_avx512_block(std::span<const Step> steps, const Block& block, const BoundExternal* externals) {
  run_block<Avx512>(steps, block, externals);
}

}  // namespace deckfn::codegen::tape
#endif
