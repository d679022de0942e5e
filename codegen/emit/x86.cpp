#include "codegen/emit/x86.h"

#include <llvm/IR/IntrinsicsX86.h>

#include <algorithm>

namespace deckfn::codegen::x86 {
namespace {

/// Calls a masked intrinsic, which gives 0 in the lanes that `keep` leaves out.
Reals masked(Lanes& lanes, llvm::Intrinsic::ID id, std::initializer_list<Reals> operands,
             std::optional<unsigned> control = {}, const Truths& keep = true) {
  constexpr unsigned current_rounding = 4;
  llvm::IRBuilder<>& builder = lanes.builder();
  llvm::Function* declaration = llvm::Intrinsic::getDeclaration(&lanes.module(), id);
  return lanes.reals([&](unsigned k) {
    llvm::SmallVector<llvm::Value*, 6> values;
    for (const Reals& operand : operands) values.push_back(lanes.part(operand, k));
    if (control) values.push_back(builder.getInt32(*control));
    llvm::Value* mask = keep.lanes ? builder.CreateBitCast(keep.parts[k], builder.getInt8Ty())
                                   : builder.getInt8(keep.truth ? 0xFF : 0);
    values.append({lanes.part(Reals(0), k), mask, builder.getInt32(current_rounding)});
    return builder.CreateCall(declaration, values);
  });
}

}  // namespace

Reals permute(Lanes& lanes, std::span<const double> table, const Parts& indices) {
  llvm::IRBuilder<>& builder = lanes.builder();
  std::array<double, largest_permuted_table> padded{};
  std::ranges::copy(table, padded.begin());
  const auto eight = [&](std::size_t from) {
    return llvm::ConstantDataVector::get(builder.getContext(), llvm::ArrayRef(&padded[from], 8));
  };
  return lanes.reals([&](unsigned k) -> llvm::Value* {
    const auto sixteen = [&](std::size_t from) {
      return builder.CreateIntrinsic(llvm::Intrinsic::x86_avx512_vpermi2var_pd_512, {},
                                     {eight(from), indices[k], eight(from + 8)});
    };
    if (table.size() <= 8)
      return builder.CreateIntrinsic(llvm::Intrinsic::x86_avx512_permvar_df_512, {}, {eight(0), indices[k]});
    llvm::Value* lower = sixteen(0);
    if (table.size() <= 16) return lower;
    llvm::Value* upper = sixteen(16);
    return builder.CreateSelect(builder.CreateIsNotNull(builder.CreateAnd(indices[k], 16)), upper, lower);
  });
}

Reals clamp_magnitude(Lanes& lanes, const Reals& x, double limit) {
  constexpr unsigned smaller_magnitude_with_first_sign = 0b0010;
  return masked(lanes, llvm::Intrinsic::x86_avx512_mask_range_pd_512, {x, limit},
                smaller_magnitude_with_first_sign);
}

Reals scale(Lanes& lanes, const Reals& x, const Reals& n, const Truths& vanishes) {
  return masked(lanes, llvm::Intrinsic::x86_avx512_mask_scalef_pd_512, {x, n}, {}, !vanishes);
}

ir::math::Split<Reals> decompose(Lanes& lanes, const Reals& x) {
  constexpr unsigned from_three_quarters_and_nan_if_negative = 0b1111;
  const Reals mantissa = masked(lanes, llvm::Intrinsic::x86_avx512_mask_getmant_pd_512, {x},
                                from_three_quarters_and_nan_if_negative);
  const Reals exponent = masked(lanes, llvm::Intrinsic::x86_avx512_mask_getexp_pd_512, {x});
  return {mantissa, exponent - masked(lanes, llvm::Intrinsic::x86_avx512_mask_getexp_pd_512, {mantissa})};
}

}  // namespace deckfn::codegen::x86
