// Calls from a kernel into libm.
#include "codegen/llvm/lanes.h"
#include "codegen/llvm/routine.h"

namespace deckfn::codegen {
namespace {

llvm::FunctionType* libm_type(llvm::IRBuilder<>& builder, std::size_t arity) {
  return llvm::FunctionType::get(builder.getDoubleTy(), std::vector(arity, builder.getDoubleTy()), false);
}

/// A routine (function, values, lanes) that applies the function at each lane whose bit is set. Operand i of
/// a lane is at values[i * count + lane], and the result replaces the first.
llvm::Function* lanewise_routine(const Lanes& lanes, std::size_t arity, std::size_t count, bool seldom) {
  llvm::Module& module = lanes.module();
  const std::string name =
      "deckfn.lanewise." + std::to_string(arity) + "." + std::to_string(count) + (seldom ? ".seldom" : "");
  if (llvm::Function* known = module.getFunction(name)) return known;
  llvm::IRBuilder<> builder(module.getContext());
  llvm::Function* routine = add_routine(module, name, builder.getVoidTy(),
                                        {builder.getPtrTy(), builder.getPtrTy(), builder.getInt64Ty()});
  // It saves every register itself, so that a call that is seldom made costs the loop around it no spills.
  const bool is_x86 = lanes.target().architecture == &x86_64;
  if (seldom && is_x86) routine->addFnAttr("no_caller_saved_registers");
  // Without a frame pointer, LLVM's unwind information is wrong while it saves the vectors.
  if (seldom && is_x86) routine->addFnAttr("frame-pointer", "all");
  if (seldom && !is_x86) routine->setCallingConv(llvm::CallingConv::PreserveAll);
  llvm::BasicBlock* loop = llvm::BasicBlock::Create(module.getContext(), "loop", routine);
  llvm::BasicBlock* done = llvm::BasicBlock::Create(module.getContext(), "done", routine);
  builder.SetInsertPoint(&routine->getEntryBlock());
  builder.CreateBr(loop);

  builder.SetInsertPoint(loop);
  llvm::Type* real = builder.getDoubleTy();
  llvm::PHINode* left = builder.CreatePHI(builder.getInt64Ty(), 2);
  llvm::Value* lane =
      builder.CreateGEP(real, routine->getArg(1),
                        builder.CreateBinaryIntrinsic(llvm::Intrinsic::cttz, left, builder.getTrue()));
  llvm::SmallVector<llvm::Value*, 3> operands;
  for (std::size_t i = 0; i < arity; ++i)
    operands.push_back(builder.CreateLoad(real, builder.CreateConstGEP1_64(real, lane, i * count)));
  builder.CreateStore(builder.CreateCall(libm_type(builder, arity), routine->getArg(0), operands), lane);
  llvm::Value* rest = builder.CreateAnd(left, builder.CreateSub(left, builder.getInt64(1)));
  left->addIncoming(routine->getArg(2), &routine->getEntryBlock());
  left->addIncoming(rest, loop);
  builder.CreateCondBr(builder.CreateIsNotNull(rest), loop, done);
  builder.SetInsertPoint(done);
  builder.CreateRetVoid();
  return routine;
}

}  // namespace

Reals Lanes::libm(ir::Op op, const Reals& a, const Reals& b, const Reals& c) {
  const std::array operands = {a, b, c};
  const std::size_t arity = ir::info(op).arity;
  llvm::FunctionCallee callee = module().getOrInsertFunction(ir::info(op).name, libm_type(builder_, arity));
  // A linker's stub would have no unwind information.
  llvm::cast<llvm::Function>(callee.getCallee())->addFnAttr(llvm::Attribute::NonLazyBind);
  const std::size_t count = shape_.lanes();
  if (count == 1) {
    const std::array values = {part(a, 0), part(b, 0), part(c, 0)};
    llvm::CallInst* result = builder_.CreateCall(callee, llvm::ArrayRef(values.data(), arity));
    // LLVM must not fold or replace it: the result is this machine's libm's.
    result->addFnAttr(llvm::Attribute::NoBuiltin);
    return broadcast(result);
  }
  llvm::Value* values = buffer(arity * count);
  for (std::size_t i = 0; i < arity; ++i) store(operands[i], element(values, i * count));
  llvm::Function* routine = lanewise_routine(*this, arity, count, wanted_.lanes != nullptr);
  llvm::CallInst* call = builder_.CreateCall(routine, {callee.getCallee(), values, bit_for_each(wanted_)});
  call->setAttributes(routine->getAttributes());
  call->setCallingConv(routine->getCallingConv());
  return load(values);
}

}  // namespace deckfn::codegen
