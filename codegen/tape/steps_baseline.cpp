// The steps for the plainest CPU of any architecture: SSE2, or NEON.
#if defined(__aarch64__)
#include <arm_neon.h>
#endif

#include "codegen/tape/steps.h"
#include "ir/math/scalar.h"

namespace deckfn::codegen::tape {
namespace {

struct PlainDouble {
  using Doubles = double;
  using Integers = std::uint64_t;
  static constexpr std::size_t width = 1;
  static constexpr bool fused = targets.front().can(fused_multiply_add);

  static double splat(double x) { return x; }
  static double sqrt(double x) { return __builtin_sqrt(x); }
  static double fma(double a, double b, double c) { return __builtin_fma(a, b, c); }
  static double to_whole(ir::Op op, double x) { return to_whole_lane(op, x); }
  static bool any(bool mask) { return mask; }
  static double pick(const double* table, Integers key) { return table[key & 15]; }
};

struct PlainPair {
  using Doubles [[gnu::vector_size(16)]] = double;
  using Integers [[gnu::vector_size(16)]] = std::uint64_t;
  static constexpr std::size_t width = 2;
  static constexpr bool fused = PlainDouble::fused;

  static Doubles splat(double x) { return Doubles{x, x}; }
#if defined(__aarch64__)
  static Doubles sqrt(Doubles x) { return vsqrtq_f64(x); }
  static Doubles fma(Doubles a, Doubles b, Doubles c) { return vfmaq_f64(c, a, b); }
  static Doubles to_whole(ir::Op op, Doubles x) {
    if (op == ir::Op::floor) return vrndmq_f64(x);
    if (op == ir::Op::ceil) return vrndpq_f64(x);
    return op == ir::Op::trunc ? vrndq_f64(x) : vrndnq_f64(x);
  }
#else
  static Doubles sqrt(Doubles x) { return Doubles{__builtin_sqrt(x[0]), __builtin_sqrt(x[1])}; }
#endif
  static bool any(auto mask) { return (mask[0] | mask[1]) != 0; }
  static Doubles pick(const double* table, Integers key) {
    return Doubles{table[key[0] & 15], table[key[1] & 15]};
  }
};

}  // namespace

void run_baseline_point(std::span<const Step> steps, double* slots, const BoundExternal* externals) {
  run_point<PlainDouble>(steps, slots, externals);
}

void run_baseline_block(std::span<const Step> steps, const Block& block, const BoundExternal* externals) {
  run_block<PlainPair>(steps, block, externals);
}

double scale_lane(double x, double n) { return ir::math::Scalar::scale(x, n); }
ir::math::Split<double> decompose_lane(double x) { return ir::math::Scalar::decompose(x); }
double libm_lane(ir::Op op, double a, double b, double c) { return ir::math::Scalar::libm(op, a, b, c); }
double to_whole_lane(ir::Op op, double x) { return ir::math::Scalar::to_whole(op, x); }

}  // namespace deckfn::codegen::tape
