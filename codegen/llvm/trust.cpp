// Which lanes of a pass without rare paths have right results.
#include <bit>
#include <utility>

#include "codegen/llvm/lanes.h"

namespace deckfn::codegen {

bool Lanes::trust_within(const Reals& x, double lowest, std::uint64_t span) {
  // AVX-512's comparisons into mask registers measured faster.
  if (!distrusts_extreme_scales()) return false;
  const auto first = std::bit_cast<std::uint64_t>(lowest);
  const bool is_aligned = std::has_single_bit(span) && first % span == 0;
  llvm::Type* words = llvm::FixedVectorType::get(builder_.getInt32Ty(), 2 * shape_.width);
  llvm::Value*& furthest = trust_.furthest[span];
  for (unsigned k = 0; k < shape_.parts; ++k) {
    llvm::Value* offset =
        is_aligned ? builder_.CreateXor(bits(x, k), first) : builder_.CreateSub(bits(x, k), integer(first));
    if (!furthest) {
      furthest = offset;
    } else if (std::has_single_bit(span)) {
      furthest = builder_.CreateOr(furthest, offset);
    } else {
      // The larger of each half is no less than the larger of the whole, and AVX2 has it in one instruction.
      furthest = builder_.CreateBitCast(
          builder_.CreateBinaryIntrinsic(llvm::Intrinsic::umax, builder_.CreateBitCast(furthest, words),
                                         builder_.CreateBitCast(offset, words)),
          integer_type());
    }
  }
  return true;
}

void Lanes::distrust(const Truths& lanes) {
  if (lanes.inverts_freely) {
    trust_.trusted = trust_.trusted && !lanes;
  } else {
    trust_.suspect = trust_.suspect || lanes;
  }
}

llvm::Value* Lanes::is_trusted() {
  const Truths trusted = trust_.trusted && !trust_.suspect;
  llvm::Value* fine = trust_.of_branches;
  const auto also = [&](llvm::Value* flag) { fine = fine ? builder_.CreateAnd(fine, flag) : flag; };
  if (trusted.lanes || !trusted.truth) also(all(trusted));
  llvm::Value* excess = nullptr;
  for (const auto& [span, furthest] : trust_.furthest) {
    llvm::Value* own =
        std::has_single_bit(span)
            ? builder_.CreateAnd(furthest, ~(span - 1))
            : builder_.CreateSExt(builder_.CreateICmpUGE(furthest, integer(span)), integer_type());
    excess = excess ? builder_.CreateOr(excess, own) : own;
  }
  if (excess)
    also(builder_.CreateIsNull(builder_.CreateBitCast(excess, builder_.getIntNTy(64 * shape_.width))));
  return fine;
}

std::vector<Reals> Lanes::only_if(llvm::Value* condition, llvm::function_ref<std::vector<Reals>()> work) {
  // A value that sends no function down a rare path.
  constexpr double idle = 0.5;
  llvm::BasicBlock* before = builder_.GetInsertBlock();
  llvm::BasicBlock* taken = new_block("branch");
  llvm::BasicBlock* after = new_block("branch.done");
  builder_.CreateCondBr(condition, taken, after);
  builder_.SetInsertPoint(taken);
  const Trust outer = std::exchange(trust_, {});
  std::vector<Reals> values = work();
  llvm::Value* fine = is_trusted();
  trust_ = outer;
  taken = builder_.GetInsertBlock();
  builder_.CreateBr(after);
  after->moveAfter(taken);
  builder_.SetInsertPoint(after);
  for (Reals& value : values) value = merge(std::array{Arrival{idle, before}, Arrival{value, taken}});
  if (fine) {
    llvm::PHINode* merged = builder_.CreatePHI(builder_.getInt1Ty(), 2);
    merged->addIncoming(builder_.getTrue(), before);
    merged->addIncoming(fine, taken);
    trust_.of_branches = outer.of_branches ? builder_.CreateAnd(outer.of_branches, merged) : merged;
  }
  return values;
}

}  // namespace deckfn::codegen
