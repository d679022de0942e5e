#pragma once

#include <span>

#include "codegen/kernel_abi.h"
#include "ir/math/machine.h"

/// The contract between a tape and the code, one build of it for each target, that runs its steps.
namespace deckfn::codegen::tape {

using Slot = std::uint32_t;

/// An operation of the IR on slots. Three have a meaning of their own here:
///   constant  puts `number` into the result
///   argument  copies its operand
///   callee    calls the external `index`, whose `operand[0]` arguments start at the result; its results
///   follow
struct Step {
  ir::Op op = ir::Op::constant;
  /// Whether a power's exponent is the constant `number`.
  bool has_exponent = false;
  Slot result = 0;
  std::array<Slot, 3> operand{};
  /// Or the size of `table`.
  std::uint32_t index = 0;
  union {
    double number = 0;
    const double* table;
  };
};

/// The slots of a block of points. A uniform slot holds one double, and any later one a double for each
/// point.
struct Block {
  const double* uniform;
  Slot uniform_slots;
  double* varying;
  /// The doubles of a varying slot. A multiple of the vectors' width.
  std::size_t size;
  std::size_t count;

  [[nodiscard]] double* at(Slot slot) const { return varying + ((slot - uniform_slots) * size); }
};

/// One point, with each slot one double of `slots`.
using RunPoint = void(std::span<const Step> steps, double* slots, const BoundExternal* externals);
/// It also computes on what follows the last point, up to a whole vector.
using RunBlock = void(std::span<const Step> steps, const Block& block, const BoundExternal* externals);

RunPoint run_baseline_point, run_avx2_point;
RunBlock run_baseline_block, run_avx2_block, run_avx512_block;

// The primitives of math::Scalar for a lane with an odd value. They are built for the baseline.
double scale_lane(double x, double n);
ir::math::Split<double> decompose_lane(double x);
double libm_lane(ir::Op op, double a, double b, double c);
double to_whole_lane(ir::Op op, double x);

}  // namespace deckfn::codegen::tape
