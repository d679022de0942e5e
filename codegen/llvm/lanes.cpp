#include "codegen/llvm/lanes.h"

#include <llvm/IR/MDBuilder.h>

namespace deckfn::codegen {
namespace {

Reals arithmetic(llvm::Instruction::BinaryOps op, const Reals& a, const Reals& b, double plain) {
  Lanes* lanes = a.lanes ? a.lanes : b.lanes;
  if (!lanes) return plain;
  return lanes->reals(
      [&](unsigned k) { return lanes->builder().CreateBinOp(op, lanes->part(a, k), lanes->part(b, k)); });
}

Truths comparison(llvm::CmpInst::Predicate test, const Reals& a, const Reals& b, bool plain) {
  Lanes* lanes = a.lanes ? a.lanes : b.lanes;
  if (!lanes) return plain;
  return lanes->truths(
      [&](unsigned k) { return lanes->builder().CreateFCmp(test, lanes->part(a, k), lanes->part(b, k)); });
}

/// `decisive` is the value of one operand that settles the result.
Truths logic(llvm::Instruction::BinaryOps op, const Truths& a, const Truths& b, bool decisive) {
  if (!a.lanes) return a.truth == decisive ? a : b;
  if (!b.lanes) return b.truth == decisive ? b : a;
  return a.lanes->truths(
      [&](unsigned k) { return a.lanes->builder().CreateBinOp(op, a.parts[k], b.parts[k]); });
}

}  // namespace

Reals operator+(const Reals& a, const Reals& b) {
  return arithmetic(llvm::Instruction::FAdd, a, b, a.number + b.number);
}
Reals operator-(const Reals& a, const Reals& b) {
  return arithmetic(llvm::Instruction::FSub, a, b, a.number - b.number);
}
Reals operator*(const Reals& a, const Reals& b) {
  return arithmetic(llvm::Instruction::FMul, a, b, a.number * b.number);
}
Reals operator/(const Reals& a, const Reals& b) {
  return arithmetic(llvm::Instruction::FDiv, a, b, a.number / b.number);
}
Truths operator<(const Reals& a, const Reals& b) {
  return comparison(llvm::CmpInst::FCMP_OLT, a, b, a.number < b.number);
}
Truths operator<=(const Reals& a, const Reals& b) {
  return comparison(llvm::CmpInst::FCMP_OLE, a, b, a.number <= b.number);
}
Truths operator==(const Reals& a, const Reals& b) {
  return comparison(llvm::CmpInst::FCMP_OEQ, a, b, a.number == b.number);
}
Truths operator!=(const Reals& a, const Reals& b) {
  return comparison(llvm::CmpInst::FCMP_UNE, a, b, a.number != b.number);
}
Truths operator&&(const Truths& a, const Truths& b) { return logic(llvm::Instruction::And, a, b, false); }
Truths operator||(const Truths& a, const Truths& b) { return logic(llvm::Instruction::Or, a, b, true); }

Reals operator-(const Reals& a) {
  if (!a.lanes) return -a.number;
  return a.lanes->reals([&](unsigned k) { return a.lanes->builder().CreateFNeg(a.parts[k]); });
}

Truths operator!(const Truths& a) {
  if (!a.lanes) return !a.truth;
  return a.lanes->truths([&](unsigned k) { return a.lanes->builder().CreateNot(a.parts[k]); });
}

llvm::Type* Lanes::type_of(llvm::Type* element) const {
  return shape_.width == 1 ? element : llvm::FixedVectorType::get(element, shape_.width);
}

Parts Lanes::each(llvm::function_ref<llvm::Value*(unsigned)> make) const {
  Parts parts{};
  for (unsigned k = 0; k < shape_.parts; ++k) parts[k] = make(k);
  return parts;
}

llvm::Value* Lanes::part(const Reals& x, unsigned k) const {
  return x.lanes ? x.parts[k] : llvm::ConstantFP::get(real_type(), x.number);
}

llvm::Value* Lanes::part(const Truths& x, unsigned k) const {
  return x.lanes ? x.parts[k] : llvm::ConstantInt::getBool(type_of(builder_.getInt1Ty()), x.truth);
}

llvm::Value* Lanes::splat(llvm::Value* scalar) {
  return shape_.width == 1 ? scalar : builder_.CreateVectorSplat(shape_.width, scalar);
}

Reals Lanes::broadcast(llvm::Value* scalar) {
  llvm::Value* vector = splat(scalar);
  return reals([&](unsigned) { return vector; });
}

llvm::Value* Lanes::any(const Truths& mask) {
  llvm::Value* joined = part(mask, 0);
  for (unsigned k = 1; k < shape_.parts; ++k) joined = builder_.CreateOr(joined, part(mask, k));
  return shape_.width == 1
             ? joined
             : builder_.CreateIsNotNull(builder_.CreateBitCast(joined, builder_.getIntNTy(shape_.width)));
}

llvm::Value* Lanes::all(const Truths& mask) {
  llvm::Value* joined = part(mask, 0);
  for (unsigned k = 1; k < shape_.parts; ++k) joined = builder_.CreateAnd(joined, part(mask, k));
  llvm::IntegerType* flags = builder_.getIntNTy(shape_.width);
  return builder_.CreateICmpEQ(builder_.CreateBitCast(joined, flags), llvm::Constant::getAllOnesValue(flags));
}

llvm::Value* Lanes::bit_for_each(const Truths& mask) {
  if (!mask.lanes) return builder_.getInt64(mask.truth ? (std::uint64_t{1} << shape_.lanes()) - 1 : 0);
  llvm::Value* flags = builder_.getInt64(0);
  for (unsigned k = 0; k < shape_.parts; ++k) {
    llvm::Value* own = builder_.CreateZExt(
        builder_.CreateBitCast(mask.parts[k], builder_.getIntNTy(shape_.width)), builder_.getInt64Ty());
    flags = builder_.CreateOr(builder_.CreateShl(own, std::uint64_t{k} * shape_.width), flags);
  }
  return flags;
}

// Through the bits of 2^52 + n, since only AVX-512 converts vectors of 64-bit integers.
Parts Lanes::to_integers(const Reals& whole) {
  const Reals shifted = whole + 0x1p52;
  return each([&](unsigned k) { return builder_.CreateXor(bits(shifted, k), bits(0x1p52, k)); });
}

Reals Lanes::from_integers(const Parts& integers) {
  return reals([&](unsigned k) { return from_bits(builder_.CreateOr(integers[k], bits(0x1p52, k))); }) -
         0x1p52;
}

llvm::Value* Lanes::buffer(std::size_t count) {
  llvm::BasicBlock& entry = builder_.GetInsertBlock()->getParent()->getEntryBlock();
  llvm::IRBuilder<> at_entry(&entry, entry.begin());
  return at_entry.CreateAlloca(llvm::ArrayType::get(builder_.getDoubleTy(), count));
}

llvm::Value* Lanes::load_fixed(llvm::Type* type, llvm::Value* address) {
  llvm::LoadInst* load = builder_.CreateAlignedLoad(type, address, llvm::Align(4));
  load->setMetadata(llvm::LLVMContext::MD_invariant_load, llvm::MDNode::get(builder_.getContext(), {}));
  return load;
}

Reals Lanes::load(llvm::Value* address) {
  return reals([&](unsigned k) {
    return builder_.CreateAlignedLoad(real_type(), element(address, std::size_t{k} * shape_.width),
                                      llvm::Align(8));
  });
}

void Lanes::store(const Reals& x, llvm::Value* address) {
  each([&](unsigned k) {
    return builder_.CreateAlignedStore(part(x, k), element(address, std::size_t{k} * shape_.width),
                                       llvm::Align(8));
  });
}

llvm::BasicBlock* Lanes::new_block(const char* name) {
  return llvm::BasicBlock::Create(builder_.getContext(), name, builder_.GetInsertBlock()->getParent());
}

llvm::BasicBlock* Lanes::branch_rarely(llvm::Value* condition, const char* name) {
  llvm::BasicBlock* seldom = new_block(name);
  llvm::BasicBlock* usual = new_block("usual");
  builder_.CreateCondBr(condition, seldom, usual,
                        llvm::MDBuilder(builder_.getContext()).createUnlikelyBranchWeights());
  builder_.SetInsertPoint(seldom);
  return usual;
}

Reals Lanes::merge(std::span<const Arrival> arrivals) {
  return reals([&](unsigned k) {
    llvm::PHINode* merged = builder_.CreatePHI(real_type(), static_cast<unsigned>(arrivals.size()));
    for (const Arrival& arrival : arrivals) merged->addIncoming(part(arrival.value, k), arrival.from);
    return merged;
  });
}

}  // namespace deckfn::codegen
