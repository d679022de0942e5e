// The entry of a kernel: its loops, and the tests of its checks.
#include "codegen/llvm/compile.h"

#include <llvm/IR/MDBuilder.h>

#include "codegen/llvm/backend.h"
#include "codegen/llvm/body.h"
#include "codegen/llvm/quiet.h"
#include "codegen/llvm/routine.h"

namespace deckfn::codegen {
namespace {

/// Rare values come in runs, as zeros do on a boundary, so the wide loop is not tried again at once.
constexpr std::uint64_t points_after_trouble = 256;

llvm::Function* declare_entry(llvm::Module& module, const llvm::Twine& name, bool has_lists) {
  llvm::Type* pointer = llvm::PointerType::get(module.getContext(), 0);
  llvm::Type* size = llvm::Type::getInt64Ty(module.getContext());
  if (has_lists)
    return add_routine(module, name, llvm::StructType::get(size, size), {pointer, size, pointer, pointer});
  llvm::Function* entry =
      add_routine(module, name, llvm::Type::getInt32Ty(module.getContext()), {pointer, pointer, pointer});
  // A host built with clang's -fsanitize=function reads the bytes before a function that it calls by pointer.
  entry->setPrefixData(llvm::Constant::getNullValue(llvm::ArrayType::get(size, 2)));
  return entry;
}

/// Ends a block of a batch routine with a jump to another.
void hand_over(llvm::BasicBlock* block, llvm::Function* routine) {
  const llvm::Function* own = block->getParent();
  llvm::IRBuilder<> builder(block);
  llvm::CallInst* outcome =
      builder.CreateCall(routine, {own->getArg(0), own->getArg(1), own->getArg(2), own->getArg(3)});
  outcome->setTailCall();
  builder.CreateRet(outcome);
}

/// Writes a routine's work, from the end of its last block on.
class EntryBuilder {
 public:
  EntryBuilder(llvm::Function* function, const PlannedCode& code, const Target& target)
      : plan_(code.plan),
        function_(function),
        builder_(&function_->back()),
        scalar_(builder_, target, {}),
        vector_(builder_, target, plan_.shape),
        wide_(builder_, target, plan_.wide_shape),
        has_lists_(function->arg_size() == 4) {
    const unsigned lists = has_lists_ ? 2 : 1;
    const Arguments arguments{has_lists_, function_->getArg(0), function_->getArg(lists),
                              function_->getArg(lists + 1)};
    body_ = (plan_.each_pass.staged ? staged_body : inline_body)(code, scalar_, arguments);
  }

  void build_point() {
    start();
    body_->store_point();
    succeed();
  }

  void build_loops() {
    start();
    loop_over_points();
    succeed();
  }

  /// One element's points in a single pass. Whatever that cannot take goes on to `loops`.
  void build_element(llvm::Function* loops) {
    llvm::BasicBlock* exit = scalar_.new_block("trouble");
    Lanes lanes(builder_, scalar_.target(), {plan_.shape.width, element_points / plan_.shape.width});
    start();
    leave_unless(body_->prepare_loops(), "dense", exit);
    dense_pass(lanes, {builder_.getInt64(0), builder_.getInt64(element_points), true}, nullptr, exit);
    succeed();
    hand_over(exit, loops);
  }

 private:
  void start() {
    body_->compute_uniform();
    if (!plan_.varying[plan_.status] && plan_.graph.constant_value(plan_.status) != 0.0)
      test_uniform_checks();
  }

  void succeed() { builder_.CreateRet(llvm::Constant::getNullValue(function_->getReturnType())); }

  void return_failure(llvm::Value* status, llvm::Value* first, llvm::Value* lane) {
    if (!has_lists_) {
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
    const Reals status = body_->value(vector_, plan_.status);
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

  llvm::Value* count() { return function_->getArg(1); }

  /// Starts a loop whose first point, on entry, is `start`.
  llvm::PHINode* begin_loop(const char* name, llvm::Value* start) {
    llvm::BasicBlock* before = builder_.GetInsertBlock();
    llvm::BasicBlock* loop = scalar_.new_block(name);
    builder_.CreateBr(loop);
    builder_.SetInsertPoint(loop);
    llvm::PHINode* first = builder_.CreatePHI(builder_.getInt64Ty(), 3, "first");
    first->addIncoming(start, before);
    return first;
  }

  /// Goes on in the block `stay` if the condition holds, which it usually does.
  void leave_unless(llvm::Value* condition, const char* stay, llvm::BasicBlock* exit) {
    llvm::BasicBlock* next = scalar_.new_block(stay);
    builder_.CreateCondBr(condition, next, exit,
                          llvm::MDBuilder(builder_.getContext()).createBranchWeights(16, 1));
    builder_.SetInsertPoint(next);
  }

  /// One pass with no rare path. On any trouble it stores nothing, and leaves for `exit`.
  void dense_pass(Lanes& lanes, const Pass& pass, llvm::Instruction* before_loops, llvm::BasicBlock* exit) {
    lanes.skip_rare_paths();
    body_->compute_pass(lanes, pass, before_loops);
    if (plan_.varying[plan_.status]) lanes.distrust(body_->value(lanes, plan_.status) != 0.0);
    if (llvm::Value* trusted = lanes.is_trusted()) leave_unless(trusted, "store", exit);
    body_->store_pass(lanes, pass);
  }

  /// Runs from the loop head `first` until it meets points that it cannot take, and goes on after that.
  void wide_loop(llvm::PHINode* first, llvm::Value* fewest_points, llvm::Instruction* before_loops) {
    llvm::BasicBlock* exit = scalar_.new_block("wide.done");
    const Pass pass{first, builder_.CreateSub(count(), first, "left"), true};
    leave_unless(builder_.CreateICmpUGE(pass.left, fewest_points), "wide.compute", exit);
    dense_pass(wide_, pass, before_loops, exit);
    first->addIncoming(builder_.CreateAdd(first, builder_.getInt64(plan_.wide_shape.lanes())),
                       builder_.GetInsertBlock());
    builder_.CreateBr(first->getParent());
    builder_.SetInsertPoint(exit);
  }

  /// Takes at least one pass from `first`, and goes on while below `end`. Returns where it stopped.
  llvm::Value* general_loop(llvm::PHINode* first, llvm::Value* end, llvm::Instruction* before_loops) {
    const Pass pass{first, builder_.CreateSub(count(), first, "left")};
    body_->compute_pass(vector_, pass, before_loops);
    if (plan_.varying[plan_.status]) test_varying_checks(pass);
    body_->store_pass(vector_, pass);
    llvm::Value* next = builder_.CreateAdd(first, builder_.getInt64(plan_.shape.lanes()));
    first->addIncoming(next, builder_.GetInsertBlock());
    llvm::BasicBlock* exit = scalar_.new_block("general.done");
    builder_.CreateCondBr(builder_.CreateICmpULT(next, end), first->getParent(), exit);
    builder_.SetInsertPoint(exit);
    return next;
  }

  void loop_over_points() {
    const bool has_wide = plan_.wide_shape.parts > 1;
    llvm::Value* dense = body_->prepare_loops();
    llvm::Value* fewest_points =
        builder_.CreateSelect(dense, builder_.getInt64(plan_.wide_shape.lanes()), builder_.getInt64(~0ULL));
    llvm::BasicBlock* before = builder_.GetInsertBlock();
    llvm::PHINode* first = begin_loop(has_wide ? "wide" : "general", builder_.getInt64(0));
    if (has_wide) {
      wide_loop(first, fewest_points, before->getTerminator());
      llvm::BasicBlock* done = scalar_.new_block("done");
      leave_unless(builder_.CreateICmpULT(first, count()), "rest", done);
      llvm::Value* stretch = builder_.CreateAdd(first, builder_.getInt64(points_after_trouble));
      llvm::Value* end = builder_.CreateBinaryIntrinsic(llvm::Intrinsic::umin, stretch, count());
      llvm::Value* next = general_loop(begin_loop("general", first), end, before->getTerminator());
      first->addIncoming(next, builder_.GetInsertBlock());
      builder_.CreateCondBr(builder_.CreateICmpULT(next, count()), first->getParent(), done);
      builder_.SetInsertPoint(done);
    } else {
      general_loop(first, count(), before->getTerminator());
    }
  }

  const Plan& plan_;
  llvm::Function* function_;
  llvm::IRBuilder<> builder_;
  Lanes scalar_;
  Lanes vector_;
  Lanes wide_;
  bool has_lists_;
  std::unique_ptr<Body> body_;
};

/// One point gets scalar code in the entry itself, and any more go on to another routine. So one point pays
/// neither for a masked vector nor for the loops' frame, and no wide instruction lowers the core's clock.
void add_short_paths(llvm::Function* entry, const Program& program, const Target& target) {
  llvm::IRBuilder<> builder(&entry->getEntryBlock());
  const auto new_block = [&](const char* name) {
    return llvm::BasicBlock::Create(entry->getContext(), name, entry);
  };
  llvm::BasicBlock* many = new_block("many");
  llvm::SwitchInst* by_count = builder.CreateSwitch(entry->getArg(1), many);
  llvm::Function* loops = declare_entry(*entry->getParent(), program.symbol + ".loops", true);
  EntryBuilder(loops, program.code, target).build_loops();
  hand_over(many, loops);
  if (program.entry == Entry::element && program.code.plan.wide_shape.parts > 1) {
    llvm::Function* element = declare_entry(*entry->getParent(), program.symbol + ".element", true);
    EntryBuilder(element, program.code, target).build_element(loops);
    by_count->addCase(builder.getInt64(element_points), new_block("element"));
    hand_over(&entry->back(), element);
  }
  by_count->addCase(builder.getInt64(1), new_block("one"));
  EntryBuilder(entry, *program.single, target).build_point();
}

void add_entry(llvm::Module& module, const Program& program, const Target& target) {
  llvm::Function* entry = declare_entry(module, program.symbol, takes_batches(program.entry));
  entry->setLinkage(llvm::GlobalValue::ExternalLinkage);
  entry->setVisibility(llvm::GlobalValue::HiddenVisibility);
  if (program.single) {
    add_short_paths(entry, program, target);
  } else if (takes_batches(program.entry)) {
    EntryBuilder(entry, program.code, target).build_loops();
  } else {
    EntryBuilder(entry, program.code, target).build_point();
  }
  if (program.entry == Entry::quiet) make_quiet(*entry, target);
  for (llvm::Function& routine : llvm::make_range(entry->getIterator(), module.end())) {
    if (routine.isDeclaration()) continue;
    if (program.has_frame_pointers) routine.addFnAttr("frame-pointer", "all");
    if (!program.name.empty()) export_name(routine, routine_name(program.name, routine.getName()));
  }
}

}  // namespace

std::string compile(std::span<const Program> programs, const Target& target, Product product) {
  return run_backend(target, product, [&](llvm::Module& module) {
    for (const Program& program : programs) add_entry(module, program, target);
  });
}

}  // namespace deckfn::codegen
