#include "codegen/llvm/arm.h"

#include <llvm/IR/IntrinsicsAArch64.h>

namespace deckfn::codegen::arm {

Reals permute(Lanes& lanes, llvm::Value* table, const Parts& indices) {
  // The four registers hold the entries' low halves, and from their byte 32 on the high ones.
  constexpr std::array<std::size_t, 4> starts = {0, 2, 16, 18};
  constexpr std::array<std::uint8_t, 16> bytes_of_first = {0, 1, 2, 3, 32, 33, 34, 35,
                                                           0, 1, 2, 3, 32, 33, 34, 35};
  llvm::IRBuilder<>& builder = lanes.builder();
  llvm::Type* bytes = llvm::FixedVectorType::get(builder.getInt8Ty(), 16);
  llvm::SmallVector<llvm::Value*, 5> operands;
  for (const std::size_t start : starts)
    operands.push_back(lanes.load_fixed(bytes, lanes.element(table, start)));
  operands.push_back(nullptr);
  return lanes.reals([&](unsigned k) {
    llvm::Value* offsets =
        builder.CreateShuffleVector(builder.CreateBitCast(builder.CreateShl(indices[k], 2), bytes),
                                    {0, 0, 0, 0, 0, 0, 0, 0, 8, 8, 8, 8, 8, 8, 8, 8});
    operands.back() = builder.CreateAdd(
        offsets, llvm::ConstantDataVector::get(builder.getContext(), llvm::ArrayRef(bytes_of_first)));
    return lanes.from_bits(builder.CreateIntrinsic(llvm::Intrinsic::aarch64_neon_tbl4, {bytes}, operands));
  });
}

std::vector<llvm::Value*> load_interleaved(Lanes& lanes, llvm::Value* address, std::size_t arrays) {
  constexpr std::array loads = {llvm::Intrinsic::aarch64_neon_ld2, llvm::Intrinsic::aarch64_neon_ld3,
                                llvm::Intrinsic::aarch64_neon_ld4};
  llvm::IRBuilder<>& builder = lanes.builder();
  llvm::Value* loaded =
      builder.CreateIntrinsic(loads.at(arrays - 2), {lanes.real_type(), address->getType()}, {address});
  std::vector<llvm::Value*> columns;
  for (unsigned i = 0; i < arrays; ++i) columns.push_back(builder.CreateExtractValue(loaded, i));
  return columns;
}

void store_interleaved(Lanes& lanes, std::span<llvm::Value* const> columns, llvm::Value* address) {
  constexpr std::array stores = {llvm::Intrinsic::aarch64_neon_st2, llvm::Intrinsic::aarch64_neon_st3,
                                 llvm::Intrinsic::aarch64_neon_st4};
  llvm::SmallVector<llvm::Value*, 5> operands(columns.begin(), columns.end());
  operands.push_back(address);
  lanes.builder().CreateIntrinsic(stores.at(columns.size() - 2), {lanes.real_type(), address->getType()},
                                  operands);
}

}  // namespace deckfn::codegen::arm
