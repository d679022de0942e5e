#include "codegen/llvm/direct_symbols.h"

#include <llvm/IR/IRBuilder.h>

#include "codegen/llvm/arrays.h"
#include "codegen/llvm/host_routines.h"
#include "codegen/llvm/routine.h"

namespace deckfn::codegen {
namespace {

constexpr std::int64_t unknown_choice = -2;

class DirectBuilder {
 public:
  DirectBuilder(llvm::Module& module, const std::vector<const Target*>& targets, llvm::GlobalVariable* table)
      : module_(module),
        builder_(module.getContext()),
        pointer_(builder_.getPtrTy()),
        size_(builder_.getInt64Ty()),
        status_(builder_.getInt32Ty()),
        real_(builder_.getDoubleTy()),
        table_(table),
        host_(add_host_routines(module, *targets.front()->architecture)),
        choice_(add_global(module_, "deckfn.choice", builder_.getInt64(unknown_choice), false)),
        choose_(add_choose(targets)),
        call_quiet_(add_call_quiet(targets)),
        call_point_(add_call_point()),
        call_batch_(add_call_batch()),
        call_for_truchas_(add_call_for_truchas(*targets.front())) {}

  void add(const DirectSymbol& symbol) {
    if (symbol.kind == DirectSymbol::Kind::point) {
      llvm::Function* routine = start_exported(symbol, status_, {pointer_, pointer_});
      const std::array<llvm::Value*, 3> arguments = {builder_.getInt64(symbol.slot), routine->getArg(0),
                                                     routine->getArg(1)};
      llvm::Value* status = builder_.CreateCall(call_quiet_, arguments);
      when(builder_.CreateIsNeg(status),
           [&] { builder_.CreateRet(builder_.CreateCall(call_point_, arguments)); });
      builder_.CreateRet(status);
    } else if (symbol.kind == DirectSymbol::Kind::batch) {
      add_batch(symbol);
    } else {
      add_truchas(symbol);
    }
  }

 private:
  llvm::Function* start(const llvm::Twine& name, llvm::Type* result, llvm::ArrayRef<llvm::Type*> parameters) {
    llvm::Function* routine = add_routine(module_, name, result, parameters);
    builder_.SetInsertPoint(&routine->getEntryBlock());
    return routine;
  }

  llvm::Function* start_exported(const DirectSymbol& symbol, llvm::Type* result,
                                 llvm::ArrayRef<llvm::Type*> parameters) {
    llvm::Function* routine = start(symbol.name, result, parameters);
    routine->setLinkage(llvm::GlobalValue::ExternalLinkage);
    routine->setDSOLocal(false);
    return routine;
  }

  llvm::BasicBlock* new_block() {
    return llvm::BasicBlock::Create(module_.getContext(), "", builder_.GetInsertBlock()->getParent());
  }

  /// What `body` adds runs only if `condition` holds. It may return.
  void when(llvm::Value* condition, llvm::function_ref<void()> body) {
    llvm::BasicBlock* taken = new_block();
    llvm::BasicBlock* after = new_block();
    builder_.CreateCondBr(condition, taken, after);
    builder_.SetInsertPoint(taken);
    body();
    if (!builder_.GetInsertBlock()->getTerminator()) builder_.CreateBr(after);
    builder_.SetInsertPoint(after);
  }

  void return_if(llvm::Value* condition, int status) {
    when(condition, [&] { builder_.CreateRet(builder_.getInt32(status)); });
  }

  llvm::Value* known_choice() {
    llvm::LoadInst* known = builder_.CreateLoad(size_, choice_);
    known->setAtomic(llvm::AtomicOrdering::Monotonic);
    return known;
  }

  /// The entry and the context of a slot.
  std::pair<llvm::Value*, llvm::Value*> read_slot(llvm::Value* slot) {
    llvm::Value* pair = builder_.CreateGEP(pointer_, table_, builder_.CreateShl(slot, 1));
    llvm::Value* entry = builder_.CreateLoad(pointer_, pair);
    return {entry, builder_.CreateLoad(pointer_, builder_.CreateConstGEP1_64(pointer_, pair, 1))};
  }

  /// i64 (): the place among `targets` of the best that this CPU runs, or -1. Threads that race to find it
  /// out store the same value.
  llvm::Function* add_choose(const std::vector<const Target*>& targets) {
    llvm::Function* routine = start("deckfn.choose", size_, {});
    llvm::Value* known = known_choice();
    when(builder_.CreateICmpNE(known, builder_.getInt64(unknown_choice)), [&] { builder_.CreateRet(known); });
    llvm::Value* features = builder_.CreateCall(host_.cpu_features);
    llvm::Value* place = builder_.getInt64(-1);
    for (std::size_t i = 0; i < targets.size(); ++i) {
      llvm::Value* runs =
          builder_.CreateIsNull(builder_.CreateAnd(builder_.CreateNot(features), targets[i]->needs));
      place = builder_.CreateSelect(runs, builder_.getInt64(i), place);
    }
    builder_.CreateStore(place, choice_)->setAtomic(llvm::AtomicOrdering::Monotonic);
    builder_.CreateRet(place);
    return routine;
  }

  /// i32 (slot, inputs, outputs): the short path for one point, through its quiet entry. It also declines the
  /// point if there is no such entry, or the CPU is not known yet.
  llvm::Function* add_call_quiet(const std::vector<const Target*>& targets) {
    llvm::Function* routine = start("deckfn.quiet", status_, {size_, pointer_, pointer_});
    llvm::Value* choice = known_choice();
    return_if(builder_.CreateIsNeg(choice), point_declined);
    const auto [entry, context] = read_slot(builder_.CreateAdd(builder_.CreateAdd(routine->getArg(0), choice),
                                                               builder_.getInt64(targets.size())));
    return_if(builder_.CreateIsNull(entry), point_declined);
    const auto first_quiet =
        std::ranges::find_if(targets, [](const Target* target) { return target->can(x86_quiet_arithmetic); });
    llvm::Value* is_quiet = builder_.CreateICmpUGE(choice, builder_.getInt64(first_quiet - targets.begin()));
    llvm::CallInst* status = builder_.CreateCall(
        host_.call_quiet, {context, routine->getArg(1), routine->getArg(2), entry,
                           builder_.CreateSelect(is_quiet, builder_.getInt32(x86_flush_modes),
                                                 builder_.getInt32(x86_vector_modes))});
    status->setTailCall();
    builder_.CreateRet(status);
    return routine;
  }

  /// Calls this CPU's entry in the default floating-point modes.
  llvm::Value* call_entry(llvm::Value* slot, llvm::Type* result, std::vector<llvm::Value*> arguments) {
    llvm::Value* choice = builder_.CreateCall(choose_);
    return_if(builder_.CreateIsNeg(choice), cpu_unsupported);
    const auto [entry, context] = read_slot(builder_.CreateAdd(slot, choice));
    arguments.insert(arguments.begin(), context);
    std::vector<llvm::Type*> types;
    for (const llvm::Value* argument : arguments) types.push_back(argument->getType());
    llvm::Value* modes = builder_.CreateCall(host_.enter);
    llvm::Value* outcome =
        builder_.CreateCall(llvm::FunctionType::get(result, types, false), entry, arguments);
    builder_.CreateCall(host_.leave, {modes});
    return outcome;
  }

  /// i32 (slot, inputs, outputs)
  llvm::Function* add_call_point() {
    llvm::Function* routine = start("deckfn.point", status_, {size_, pointer_, pointer_});
    builder_.CreateRet(call_entry(routine->getArg(0), status_, {routine->getArg(1), routine->getArg(2)}));
    return routine;
  }

  /// i32 (slot, count, inputs, outputs, failed_point)
  llvm::Function* add_call_batch() {
    llvm::Function* routine = start("deckfn.batch", status_, {size_, size_, pointer_, pointer_, pointer_});
    llvm::Value* outcome = call_entry(routine->getArg(0), llvm::StructType::get(size_, size_),
                                      {routine->getArg(1), routine->getArg(2), routine->getArg(3)});
    return_if(builder_.CreateIsNull(builder_.CreateExtractValue(outcome, 0)), 0);
    when(builder_.CreateIsNotNull(routine->getArg(4)),
         [&] { builder_.CreateStore(builder_.CreateExtractValue(outcome, 1), routine->getArg(4)); });
    builder_.CreateRet(builder_.getInt32(point_failed));
    return routine;
  }

  /// Truchas's ABI has no status, so stderr is the only way to tell of a failure. Each place says it once.
  void complain(const std::string& format, std::vector<llvm::Value*> values = {}) {
    llvm::Value* said = builder_.CreateAtomicRMW(
        llvm::AtomicRMWInst::Xchg, add_global(module_, "deckfn.complained", builder_.getInt64(0), false),
        builder_.getInt64(1), {}, llvm::AtomicOrdering::Monotonic);
    when(builder_.CreateIsNull(said), [&] {
      values.insert(values.begin(), {builder_.getInt32(2), builder_.CreateGlobalString(format)});
      builder_.CreateCall(
          module_.getOrInsertFunction("dprintf", llvm::FunctionType::get(status_, {status_, pointer_}, true)),
          values);
    });
  }

  /// i32 (slot, inputs, outputs, output_count): a failure makes every output NaN.
  llvm::Function* add_call_for_truchas(const Target& lowest) {
    llvm::Function* routine = start("deckfn.truchas", status_, {size_, pointer_, pointer_, size_});
    llvm::Value* status =
        builder_.CreateCall(call_point_, {routine->getArg(0), routine->getArg(1), routine->getArg(2)});
    return_if(builder_.CreateIsNull(status), 0);
    when(builder_.CreateICmpEQ(status, builder_.getInt32(cpu_unsupported)), [&] {
      complain("deckfn: this CPU cannot run " + std::string(lowest.name) +
               " code, so every value is NaN; emit the library again without --cpu\n");
    });
    llvm::BasicBlock* before = builder_.GetInsertBlock();
    llvm::BasicBlock* loop = new_block();
    builder_.CreateBr(loop);
    builder_.SetInsertPoint(loop);
    llvm::PHINode* output = builder_.CreatePHI(size_, 2);
    builder_.CreateStore(llvm::ConstantFP::getQNaN(real_),
                         builder_.CreateGEP(real_, routine->getArg(2), output));
    llvm::Value* next = builder_.CreateAdd(output, builder_.getInt64(1));
    when(builder_.CreateICmpEQ(next, routine->getArg(3)), [&] { builder_.CreateRet(status); });
    output->addIncoming(builder_.getInt64(0), before);
    output->addIncoming(next, builder_.GetInsertBlock());
    builder_.CreateBr(loop);
    return routine;
  }

  void add_batch(const DirectSymbol& symbol) {
    llvm::Function* routine = start_exported(symbol, status_, {size_, pointer_, pointer_, pointer_});
    return_if(builder_.CreateIsNull(routine->getArg(0)), 0);
    llvm::Value* slot = builder_.getInt64(symbol.slot);
    for (const DirectSymbol::Shortcut& shortcut : symbol.shortcuts) {
      llvm::Value* strides = builder_.getInt64(0);
      for (const std::size_t input : shortcut.uniform)
        strides = builder_.CreateOr(read_array(builder_, routine->getArg(1), input).stride, strides);
      slot = builder_.CreateSelect(builder_.CreateIsNull(strides), builder_.getInt64(shortcut.slot), slot);
    }
    builder_.CreateRet(builder_.CreateCall(
        call_batch_, {slot, routine->getArg(0), routine->getArg(1), routine->getArg(2), routine->getArg(3)}));
  }

  void add_truchas(const DirectSymbol& symbol) {
    const bool is_scalar = symbol.kind == DirectSymbol::Kind::truchas_scalar;
    llvm::Function* routine =
        is_scalar ? start_exported(symbol, real_, {pointer_, pointer_})
                  : start_exported(symbol, builder_.getVoidTy(), {pointer_, pointer_, pointer_});
    llvm::Value* inputs = builder_.CreateAlloca(llvm::ArrayType::get(real_, symbol.positions.size() + 1));
    llvm::Value* outputs =
        is_scalar ? builder_.CreateAlloca(real_) : static_cast<llvm::Value*>(routine->getArg(2));
    // Only what the function uses is read: Truchas passes no length, and v may end there.
    for (std::size_t i = 0; i < symbol.positions.size(); ++i) {
      if (!symbol.positions[i]) continue;
      llvm::Value* value = builder_.CreateLoad(
          real_, builder_.CreateConstGEP1_64(real_, routine->getArg(0), *symbol.positions[i]));
      builder_.CreateStore(value, builder_.CreateConstGEP1_64(real_, inputs, i));
    }
    llvm::Value* slot = builder_.getInt64(symbol.slot);
    when(builder_.CreateIsNotNull(builder_.CreateCall(call_quiet_, {slot, inputs, outputs})), [&] {
      llvm::Value* status = builder_.CreateCall(
          call_for_truchas_, {slot, inputs, outputs, builder_.getInt64(symbol.output_count)});
      if (symbol.complaint.empty()) return;
      when(builder_.CreateICmpEQ(status, builder_.getInt32(point_failed)), [&] {
        std::vector<llvm::Value*> point;
        for (std::size_t i = 0; i < symbol.positions.size(); ++i) {
          if (symbol.positions[i])
            point.push_back(builder_.CreateLoad(real_, builder_.CreateConstGEP1_64(real_, inputs, i)));
        }
        complain(symbol.complaint, std::move(point));
      });
    });
    if (is_scalar) {
      builder_.CreateRet(builder_.CreateLoad(real_, outputs));
    } else {
      builder_.CreateRetVoid();
    }
  }

  llvm::Module& module_;
  llvm::IRBuilder<> builder_;
  llvm::Type* pointer_;
  llvm::Type* size_;
  llvm::Type* status_;
  llvm::Type* real_;
  llvm::GlobalVariable* table_;
  HostRoutines host_;
  llvm::GlobalVariable* choice_;
  llvm::Function* choose_;
  llvm::Function* call_quiet_;
  llvm::Function* call_point_;
  llvm::Function* call_batch_;
  llvm::Function* call_for_truchas_;
};

}  // namespace

void add_direct_symbols(llvm::Module& module, const LibraryIndex& index, llvm::GlobalVariable* table) {
  DirectBuilder builder(module, index.targets, table);
  for (const DirectSymbol& symbol : index.direct_symbols) builder.add(symbol);
  for (llvm::Function& routine : module) {
    if (routine.hasLocalLinkage()) export_name(routine, routine_name("deckfn.direct", routine.getName()));
  }
}

}  // namespace deckfn::codegen
