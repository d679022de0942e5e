#include "codegen/llvm/quiet.h"

#include <llvm/IR/InstIterator.h>
#include <llvm/IR/IntrinsicInst.h>
#include <llvm/IR/IntrinsicsX86.h>
#include <llvm/Transforms/Utils/BasicBlockUtils.h>

#include "codegen/llvm/x86.h"

namespace deckfn::codegen {
namespace {

namespace intrinsics = llvm::Intrinsic;

/// Round to nearest, and suppress all exceptions.
constexpr unsigned quiet_rounding = 8;

void decline_at_calls(llvm::Function& entry) {
  std::vector<llvm::Instruction*> calls;
  for (llvm::Instruction& each : llvm::instructions(entry)) {
    if (llvm::isa<llvm::CallInst>(each) && !llvm::isa<llvm::IntrinsicInst>(each)) calls.push_back(&each);
  }
  for (llvm::Instruction* call : calls) {
    llvm::BasicBlock* before = call->getParent();
    before->splitBasicBlock(call);
    before->getTerminator()->eraseFromParent();
    llvm::IRBuilder<> builder(before);
    builder.CreateRet(builder.getInt32(static_cast<std::uint32_t>(point_declined)));
  }
  llvm::EliminateUnreachableBlocks(entry);
}

/// Writes the quiet form of an instruction just before it.
class QuietForm {
 public:
  explicit QuietForm(llvm::Instruction& loud) : loud_(loud), builder_(&loud) {}

  /// Null if the instruction raises nothing, or was changed where it stands.
  llvm::Value* make() {
    switch (loud_.getOpcode()) {
      case llvm::Instruction::FAdd: return scalar(intrinsics::x86_avx512_mask_add_sd_round, 1);
      case llvm::Instruction::FSub: return scalar(intrinsics::x86_avx512_mask_sub_sd_round, 1);
      case llvm::Instruction::FMul: return scalar(intrinsics::x86_avx512_mask_mul_sd_round, 1);
      case llvm::Instruction::FDiv: return scalar(intrinsics::x86_avx512_mask_div_sd_round, 1);
      case llvm::Instruction::FCmp: return comparison();
      case llvm::Instruction::Select: return selection();
      case llvm::Instruction::Call: return intrinsic(llvm::cast<llvm::IntrinsicInst>(loud_));
      default: return nullptr;
    }
  }

 private:
  llvm::Value* operand(unsigned k) { return x86::in_lowest_lane(builder_, loud_.getOperand(k)); }

  /// An instruction on the first operand and the operand `second`.
  llvm::Value* scalar(intrinsics::ID id, unsigned second, std::optional<unsigned> control = {}) {
    llvm::Value* first = operand(0);
    llvm::SmallVector<llvm::Value*, 6> values = {first, operand(second), first, builder_.getInt8(0xFF)};
    if (control) values.push_back(builder_.getInt32(*control));
    values.push_back(builder_.getInt32(quiet_rounding));
    return builder_.CreateExtractElement(builder_.CreateIntrinsic(id, {}, values), std::uint64_t{0});
  }

  llvm::Value* comparison() {
    constexpr std::array predicates = {llvm::CmpInst::FCMP_OEQ, llvm::CmpInst::FCMP_OLT,
                                       llvm::CmpInst::FCMP_OLE, llvm::CmpInst::FCMP_UNO,
                                       llvm::CmpInst::FCMP_UNE};
    const auto* found = std::ranges::find(predicates, llvm::cast<llvm::FCmpInst>(loud_).getPredicate());
    ir::ensure(found != predicates.end(), "a comparison has no quiet form");
    llvm::Value* mask =
        builder_.CreateIntrinsic(intrinsics::x86_avx512_mask_cmp_sd, {},
                                 {operand(0), operand(1), builder_.getInt32(found - predicates.begin()),
                                  builder_.getInt8(0xFF), builder_.getInt32(quiet_rounding)});
    return builder_.CreateExtractElement(
        builder_.CreateBitCast(mask, llvm::FixedVectorType::get(builder_.getInt1Ty(), 8)), std::uint64_t{0});
  }

  /// As a scalar, a comparison's result would take a detour through an integer register.
  llvm::Value* selection() {
    const auto* condition = llvm::dyn_cast<llvm::ExtractElementInst>(loud_.getOperand(0));
    if (!condition || !loud_.getType()->isDoubleTy()) return nullptr;
    llvm::Value* mask = builder_.CreateShuffleVector(condition->getOperand(0), {0, 1});
    llvm::Value* yes = operand(1);
    return builder_.CreateExtractElement(builder_.CreateSelect(mask, yes, operand(2)), std::uint64_t{0});
  }

  llvm::Value* intrinsic(llvm::IntrinsicInst& call) {
    // The lowest two bits choose the direction, and the 8 keeps the inexact flag clear.
    const auto to_whole = [&](unsigned direction) {
      return scalar(intrinsics::x86_avx512_mask_rndscale_sd, 0, 8 + direction);
    };
    switch (call.getIntrinsicID()) {
      case intrinsics::fabs:
      case intrinsics::copysign: return nullptr;
      case intrinsics::sqrt: return scalar(intrinsics::x86_avx512_mask_sqrt_sd, 0);
      case intrinsics::roundeven: return to_whole(0);
      case intrinsics::floor: return to_whole(1);
      case intrinsics::ceil: return to_whole(2);
      case intrinsics::trunc: return to_whole(3);
      case intrinsics::fma:
        return builder_.CreateIntrinsic(
            intrinsics::x86_avx512_vfmadd_f64, {},
            {call.getOperand(0), call.getOperand(1), call.getOperand(2), builder_.getInt32(quiet_rounding)});
      default:
        // Those of x86.cpp end in their rounding.
        ir::ensure(call.getCalledFunction()->isTargetIntrinsic(), "an intrinsic has no quiet form");
        call.setArgOperand(call.arg_size() - 1, builder_.getInt32(quiet_rounding));
        return nullptr;
    }
  }

  llvm::Instruction& loud_;
  llvm::IRBuilder<> builder_;
};

}  // namespace

void make_quiet(llvm::Function& entry, const Target& target) {
  decline_at_calls(entry);
  if (!target.can(x86_quiet_arithmetic)) return;
  for (llvm::Instruction& loud : llvm::make_early_inc_range(llvm::instructions(entry))) {
    if (llvm::Value* quiet = QuietForm(loud).make()) {
      loud.replaceAllUsesWith(quiet);
      loud.eraseFromParent();
    }
  }
}

}  // namespace deckfn::codegen
