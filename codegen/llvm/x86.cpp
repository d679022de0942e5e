#include "codegen/llvm/x86.h"

#include <llvm/IR/IntrinsicsX86.h>

#include "codegen/llvm/routine.h"

namespace deckfn::codegen::x86 {
namespace {

/// A masked intrinsic in its 512-bit form, and in its scalar one.
struct Instruction {
  llvm::Intrinsic::ID wide;
  llvm::Intrinsic::ID scalar;
};

constexpr Instruction vrange{llvm::Intrinsic::x86_avx512_mask_range_pd_512,
                             llvm::Intrinsic::x86_avx512_mask_range_sd};
constexpr Instruction vscalef{llvm::Intrinsic::x86_avx512_mask_scalef_pd_512,
                              llvm::Intrinsic::x86_avx512_mask_scalef_sd};
constexpr Instruction vgetmant{llvm::Intrinsic::x86_avx512_mask_getmant_pd_512,
                               llvm::Intrinsic::x86_avx512_mask_getmant_sd};
constexpr Instruction vgetexp{llvm::Intrinsic::x86_avx512_mask_getexp_pd_512,
                              llvm::Intrinsic::x86_avx512_mask_getexp_sd};

/// Gives 0 in the lanes that `keep` leaves out.
Reals masked(Lanes& lanes, Instruction instruction, std::initializer_list<Reals> operands,
             std::optional<unsigned> control = {}, const Truths& keep = true) {
  constexpr unsigned current_rounding = 4;
  llvm::IRBuilder<>& builder = lanes.builder();
  const bool scalar = lanes.shape().width == 1;
  llvm::Function* declaration =
      declare_intrinsic(lanes.module(), scalar ? instruction.scalar : instruction.wide);
  return lanes.reals([&](unsigned k) {
    llvm::SmallVector<llvm::Value*, 6> values;
    for (const Reals& operand : operands)
      values.push_back(scalar ? in_lowest_lane(builder, lanes.part(operand, k)) : lanes.part(operand, k));
    // A scalar form always has two sources. Only that of vrange takes its control after the mask.
    if (scalar && values.size() == 1) values.push_back(values[0]);
    const bool control_last = scalar && instruction.scalar == vrange.scalar;
    if (control && !control_last) values.push_back(builder.getInt32(*control));
    values.push_back(llvm::Constant::getNullValue(declaration->getReturnType()));
    values.push_back(keep.lanes
                         ? builder.CreateCast(scalar ? llvm::Instruction::ZExt : llvm::Instruction::BitCast,
                                              keep.parts[k], builder.getInt8Ty())
                         : builder.getInt8(keep.truth ? 0xFF : 0));
    if (control && control_last) values.push_back(builder.getInt32(*control));
    values.push_back(builder.getInt32(current_rounding));
    llvm::Value* result = builder.CreateCall(declaration, values);
    return scalar ? builder.CreateExtractElement(result, std::uint64_t{0}) : result;
  });
}

/// Eight of the 32-bit words of a packed table, from `first` on.
llvm::Value* packed_halves(Lanes& lanes, llvm::Value* table, std::size_t first) {
  llvm::Type* half = lanes.builder().getInt32Ty();
  return lanes.load_fixed(llvm::FixedVectorType::get(half, 8),
                          lanes.builder().CreateConstGEP1_64(half, table, first));
}

/// Where the high halves start in a packed table.
constexpr std::size_t high_halves = 32;

/// A permute of 32-bit words has room for the indices of two vectors, so the parts go in pairs.
Reals permute_halves(Lanes& lanes, llvm::Value* table, std::size_t first, std::size_t size,
                     const Parts& indices) {
  llvm::IRBuilder<>& builder = lanes.builder();
  llvm::Type* words = llvm::FixedVectorType::get(builder.getInt32Ty(), 8);
  Parts entries{};
  for (unsigned k = 0; k < lanes.shape().parts; k += 2) {
    const unsigned next = std::min(k + 1, lanes.shape().parts - 1);
    llvm::Value* both =
        builder.CreateShuffleVector(builder.CreateBitCast(indices[k], words),
                                    builder.CreateBitCast(indices[next], words), {0, 2, 8, 10, 4, 6, 12, 14});
    const auto halves = [&](std::size_t start) -> llvm::Value* {
      const auto eight = [&](std::size_t from) {
        return builder.CreateIntrinsic(llvm::Intrinsic::x86_avx2_permd, {},
                                       {packed_halves(lanes, table, start + first + from), both});
      };
      llvm::Value* lower = eight(0);
      if (size <= 8) return lower;
      llvm::Value* upper = eight(8);
      return builder.CreateSelect(builder.CreateIsNeg(builder.CreateShl(both, 28)), upper, lower);
    };
    llvm::Value* low = halves(0);
    llvm::Value* high = halves(high_halves);
    entries[next] = lanes.from_bits(builder.CreateShuffleVector(low, high, {2, 10, 3, 11, 6, 14, 7, 15}));
    entries[k] = lanes.from_bits(builder.CreateShuffleVector(low, high, {0, 8, 1, 9, 4, 12, 5, 13}));
  }
  return {lanes, entries};
}

}  // namespace

llvm::Value* in_lowest_lane(llvm::IRBuilder<>& builder, llvm::Value* scalar) {
  return builder.CreateInsertElement(llvm::FixedVectorType::get(builder.getDoubleTy(), 2), scalar,
                                     std::uint64_t{0});
}

Reals permute(Lanes& lanes, llvm::Value* table, std::size_t first, std::size_t size, const Parts& indices) {
  ir::ensure(size <= lanes.largest_permuted_table(), "a table is too large for registers");
  if (!lanes.vectors_can(x86_exponents)) return permute_halves(lanes, table, first, size, indices);
  llvm::IRBuilder<>& builder = lanes.builder();
  const auto eight = [&](std::size_t from) {
    return lanes.load_fixed(lanes.real_type(), lanes.element(table, first + from));
  };
  return lanes.reals([&](unsigned k) -> llvm::Value* {
    const auto sixteen = [&](std::size_t from) {
      return builder.CreateIntrinsic(llvm::Intrinsic::x86_avx512_vpermi2var_pd_512, {},
                                     {eight(from), indices[k], eight(from + 8)});
    };
    if (size <= 8)
      return builder.CreateIntrinsic(llvm::Intrinsic::x86_avx512_permvar_df_512, {}, {eight(0), indices[k]});
    llvm::Value* lower = sixteen(0);
    if (size <= 16) return lower;
    llvm::Value* upper = sixteen(16);
    return builder.CreateSelect(builder.CreateIsNotNull(builder.CreateAnd(indices[k], 16)), upper, lower);
  });
}

Truths is_extreme(Lanes& lanes, const Reals& x) {
  constexpr unsigned zeros_infinities_and_subnormals = 0b0011'1110;
  llvm::IRBuilder<>& builder = lanes.builder();
  Truths extreme = lanes.truths([&](unsigned k) {
    return builder.CreateIntrinsic(llvm::Intrinsic::x86_avx512_fpclass_pd_512, {},
                                   {lanes.part(x, k), builder.getInt32(zeros_infinities_and_subnormals)});
  });
  extreme.inverts_freely = false;
  return extreme;
}

Reals clamp_magnitude(Lanes& lanes, const Reals& x, double limit) {
  constexpr unsigned smaller_magnitude_with_first_sign = 0b0010;
  return masked(lanes, vrange, {x, limit}, smaller_magnitude_with_first_sign);
}

Reals scale(Lanes& lanes, const Reals& x, const Reals& n, const Truths& vanishes) {
  return masked(lanes, vscalef, {x, n}, {}, !vanishes);
}

ir::math::Split<Reals> decompose(Lanes& lanes, const Reals& x) {
  constexpr unsigned from_three_quarters_and_nan_if_negative = 0b1111;
  const Reals mantissa = masked(lanes, vgetmant, {x}, from_three_quarters_and_nan_if_negative);
  const Reals exponent = masked(lanes, vgetexp, {x});
  return {mantissa, exponent - masked(lanes, vgetexp, {mantissa})};
}

}  // namespace deckfn::codegen::x86
