#include "codegen/emit/entry.h"

#include "codegen/emit/body.h"
#include "codegen/emit/routine.h"

namespace deckfn::codegen {
namespace {

llvm::Function* declare_entry(llvm::Module& module, const KernelSpec& spec) {
  llvm::Type* pointer = llvm::PointerType::get(module.getContext(), 0);
  llvm::Type* size = llvm::Type::getInt64Ty(module.getContext());
  llvm::Function* entry = spec.entry == Entry::point
                              ? add_routine(module, spec.symbol, llvm::Type::getInt32Ty(module.getContext()),
                                            {pointer, pointer, pointer})
                              : add_routine(module, spec.symbol, llvm::StructType::get(size, size),
                                            {pointer, size, pointer, pointer});
  entry->setLinkage(llvm::GlobalValue::ExternalLinkage);
  entry->setVisibility(llvm::GlobalValue::HiddenVisibility);
  return entry;
}

class EntryBuilder {
 public:
  EntryBuilder(llvm::Module& module, const KernelSpec& spec, Isa isa)
      : plan_(make_plan(spec, isa)),
        function_(declare_entry(module, spec)),
        builder_(&function_->getEntryBlock()),
        scalar_(builder_, isa, {}),
        vector_(builder_, isa, plan_.shape),
        is_point_(spec.entry == Entry::point) {
    const unsigned lists = is_point_ ? 1 : 2;
    const Arguments arguments{spec.entry, function_->getArg(0), function_->getArg(lists),
                              function_->getArg(lists + 1)};
    body_ = (plan_.staged ? staged_body : inline_body)(plan_, scalar_, vector_, arguments);
  }

  void build() {
    body_->compute_uniform();
    if (!plan_.varying[plan_.status] && plan_.graph.constant_value(plan_.status) != 0.0)
      test_uniform_checks();
    if (is_point_) {
      body_->store_point();
      builder_.CreateRet(builder_.getInt32(0));
    } else {
      loop_over_points();
    }
  }

 private:
  void return_failure(llvm::Value* status, llvm::Value* first, llvm::Value* lane) {
    if (is_point_) {
      builder_.CreateRet(builder_.getInt32(point_failed));
      return;
    }
    // BatchOutcome comes back in two registers, with its two halves of 32 bits in the first.
    llvm::Value* check = builder_.CreateFPToSI(status, builder_.getInt64Ty());
    const std::array outcome = {builder_.CreateOr(check, builder_.CreateShl(lane, 32)),
                                builder_.CreateAdd(first, lane)};
    builder_.CreateAggregateRet(outcome.data(), outcome.size());
  }

  void test_uniform_checks() {
    llvm::Value* status = body_->uniform_value(plan_.status);
    llvm::BasicBlock* passed = scalar_.branch_rarely(scalar_.any(scalar_.broadcast(status) != 0.0), "failed");
    return_failure(status, builder_.getInt64(0), builder_.getInt64(0));
    builder_.SetInsertPoint(passed);
  }

  /// Lanes past the end are masked out only once some lane has failed, which keeps the mask off the usual
  /// path.
  void test_varying_checks(const Pass& pass) {
    const Reals status = body_->value(plan_.status);
    llvm::BasicBlock* passed = vector_.branch_rarely(vector_.any(status != 0.0), "suspect");
    llvm::Value* failing = vector_.bit_for_each(status != 0.0 && active_in(vector_, pass));
    llvm::BasicBlock* failed = vector_.new_block("failed");
    builder_.CreateCondBr(builder_.CreateIsNotNull(failing), failed, passed);
    builder_.SetInsertPoint(failed);
    llvm::Value* statuses = vector_.buffer(plan_.shape.lanes());
    vector_.store(status, statuses);
    llvm::Value* lane = builder_.CreateBinaryIntrinsic(llvm::Intrinsic::cttz, failing, builder_.getTrue());
    llvm::Value* first_status = builder_.CreateLoad(builder_.getDoubleTy(), vector_.element(statuses, lane));
    return_failure(first_status, pass.first, lane);
    builder_.SetInsertPoint(passed);
  }

  void loop_over_points() {
    llvm::Value* count = function_->getArg(1);
    body_->prepare_loop();
    llvm::BasicBlock* before = builder_.GetInsertBlock();
    llvm::BasicBlock* loop = vector_.new_block("loop");
    llvm::Instruction* before_loop = builder_.CreateBr(loop);
    builder_.SetInsertPoint(loop);
    llvm::PHINode* first = builder_.CreatePHI(builder_.getInt64Ty(), 2, "first");
    const Pass pass{first, builder_.CreateSub(count, first, "left")};

    body_->compute_pass(pass, before_loop);
    if (plan_.varying[plan_.status]) test_varying_checks(pass);
    body_->store_pass(pass);

    llvm::Value* next = builder_.CreateAdd(first, builder_.getInt64(plan_.shape.lanes()));
    first->addIncoming(builder_.getInt64(0), before);
    first->addIncoming(next, builder_.GetInsertBlock());
    llvm::BasicBlock* done = vector_.new_block("done");
    builder_.CreateCondBr(builder_.CreateICmpULT(next, count), loop, done);
    builder_.SetInsertPoint(done);
    builder_.CreateRet(llvm::Constant::getNullValue(function_->getReturnType()));
  }

  Plan plan_;
  llvm::Function* function_;
  llvm::IRBuilder<> builder_;
  Lanes scalar_;
  Lanes vector_;
  bool is_point_;
  std::unique_ptr<Body> body_;
};

}  // namespace

void add_entry(llvm::Module& module, const KernelSpec& spec, Isa isa) {
  EntryBuilder(module, spec, isa).build();
}

}  // namespace deckfn::codegen
