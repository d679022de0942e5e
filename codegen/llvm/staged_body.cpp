#include "codegen/llvm/body.h"
#include "codegen/llvm/nodes.h"
#include "codegen/llvm/routine.h"

namespace deckfn::codegen {
namespace {

constexpr std::size_t outputs_in_a_stage = 16;

/// What a stage works on: the entry's own values, or a routine's parameters.
struct Frame {
  Arguments arguments;
  /// The uniform slots, then the varying ones.
  llvm::Value* slots = nullptr;
  Pass pass;
};

class StagedBody final : public Body {
 public:
  StagedBody(const PlannedCode& code, Lanes& scalar, const Arguments& arguments)
      : code_(code),
        plan_(code.plan),
        scalar_(scalar),
        entry_{arguments,
               scalar.buffer(plan_.once.slots + (std::size_t{plan_.each_pass.slots} * plan_.shape.lanes())),
               {scalar.builder().getInt64(0), scalar.builder().getInt64(1)}} {}

  void compute_uniform() override { compute(plan_.once.stages, scalar_.shape()); }
  llvm::Value* uniform_value(ir::NodeId id) override {
    return scalar_.part(read_slot(scalar_, entry_, id), 0);
  }

  void store_point() override {
    store(scalar_.shape(),
          [](Lanes& lanes, const Frame& frame, std::span<const Reals> values, std::size_t first) {
            for (const Reals& value : values)
              lanes.store(value, frame.arguments.first_of(lanes, frame.arguments.outputs, first++));
          });
  }

  llvm::Value* prepare_loops() override { return scalar_.builder().getFalse(); }

  void compute_pass(Lanes& vector, const Pass& pass, llvm::Instruction* /*before_loops*/) override {
    entry_.pass = pass;
    compute(plan_.each_pass.stages, vector.shape());
  }

  Reals value(Lanes& vector, ir::NodeId id) override { return read_slot(vector, entry_, id); }

  void store_pass(Lanes& vector, const Pass& /*pass*/) override {
    store(vector.shape(),
          [](Lanes& lanes, const Frame& frame, std::span<const Reals> values, std::size_t first) {
            std::vector<Array> arrays(values.size());
            for (Array& array : arrays) array = read_array(lanes.builder(), frame.arguments.outputs, first++);
            store_strided(lanes, values, arrays, frame.pass);
          });
  }

 private:
  llvm::Value* slot_address(Lanes& lanes, const Frame& frame, ir::NodeId id) const {
    const std::size_t slot = plan_.slot[id];
    ir::ensure(slot != Plan::no_slot, "a value crosses stages without a slot");
    return lanes.element(frame.slots,
                         plan_.varying[id] ? plan_.once.slots + (slot * plan_.shape.lanes()) : slot);
  }

  Reals read_slot(Lanes& lanes, const Frame& frame, ir::NodeId id) const {
    if (plan_.graph[id].op == ir::Op::constant)
      return Words{lanes, frame.arguments.context, code_.methods[id].word}.real(0);
    llvm::Value* address = slot_address(lanes, frame, id);
    return plan_.varying[id]
               ? lanes.load(address)
               : lanes.broadcast(lanes.builder().CreateLoad(lanes.builder().getDoubleTy(), address));
  }

  /// Adds a routine that `fill` writes, and calls it from the entry.
  void add_stage(Shape shape, llvm::function_ref<void(Lanes&, const Frame&)> fill) {
    const std::array values = {entry_.arguments.context, entry_.arguments.inputs,
                               entry_.arguments.outputs, entry_.slots,
                               entry_.pass.first,        entry_.pass.left};
    llvm::SmallVector<llvm::Type*> types;
    for (const llvm::Value* value : values) types.push_back(value->getType());
    llvm::Function* routine =
        add_routine(scalar_.module(), "deckfn.stage", scalar_.builder().getVoidTy(), types);
    llvm::IRBuilder<> builder(&routine->getEntryBlock());
    Lanes lanes(builder, scalar_.target(), shape);
    fill(lanes, {{entry_.arguments.has_lists, routine->getArg(0), routine->getArg(1), routine->getArg(2)},
                 routine->getArg(3),
                 {routine->getArg(4), routine->getArg(5)}});
    builder.CreateRetVoid();
    scalar_.builder().CreateCall(routine, values);
  }

  void compute(const std::vector<Stage>& stages, Shape shape) {
    for (const Stage& stage : stages) {
      if (!stage.empty())
        add_stage(shape, [&](Lanes& lanes, const Frame& frame) { compute_stage(stage, lanes, frame); });
    }
  }

  void compute_stage(const Stage& stage, Lanes& lanes, const Frame& frame) const {
    const auto fetch = [&](ir::NodeId id) {
      if (plan_.graph[id].op != ir::Op::input || !std::ranges::binary_search(stage, id))
        return read_slot(lanes, frame, id);
      const std::size_t input = plan_.graph[id].payload;
      if (!plan_.varying_inputs[input]) return frame.arguments.read_uniform(lanes, plan_, input);
      return load_strided(lanes, std::array{read_array(lanes.builder(), frame.arguments.inputs, input)},
                          frame.pass)[0];
    };
    NodeEmitter emitter(lanes, code_,
                        {frame.arguments.context, [&] { return active_count(lanes, frame.pass); }, fetch,
                         nullptr, stage.back()});
    emitter.emit(stage, [&](ir::NodeId id) {
      if (plan_.slot[id] == Plan::no_slot) return;
      const Reals value = emitter.real(id);
      lanes.store(value, slot_address(lanes, frame, id));
    });
  }

  /// `store_some` gets the values of some outputs, and the number of the first.
  void store(Shape shape,
             llvm::function_ref<void(Lanes&, const Frame&, std::span<const Reals>, std::size_t)> store_some) {
    for (std::size_t first = 0; first < plan_.outputs.size(); first += outputs_in_a_stage) {
      add_stage(shape, [&](Lanes& lanes, const Frame& frame) {
        std::vector<Reals> values(std::min(outputs_in_a_stage, plan_.outputs.size() - first));
        for (std::size_t i = 0; i < values.size(); ++i)
          values[i] = read_slot(lanes, frame, plan_.outputs[first + i]);
        store_some(lanes, frame, values, first);
      });
    }
  }

  const PlannedCode& code_;
  const Plan& plan_;
  Lanes& scalar_;
  Frame entry_;
};

}  // namespace

std::unique_ptr<Body> staged_body(const PlannedCode& code, Lanes& scalar, const Arguments& arguments) {
  return std::make_unique<StagedBody>(code, scalar, arguments);
}

}  // namespace deckfn::codegen
