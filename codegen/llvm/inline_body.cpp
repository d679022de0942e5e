#include "codegen/llvm/body.h"
#include "codegen/llvm/nodes.h"

namespace deckfn::codegen {
namespace {

class InlineBody final : public Body {
 public:
  InlineBody(const PlannedCode& code, Lanes& scalar, const Arguments& arguments)
      : code_(code),
        plan_(code.plan),
        scalar_(scalar),
        builder_(scalar.builder()),
        arguments_(arguments),
        uniform_(scalar, code,
                 {arguments.context, [this] { return builder_.getInt64(1); },
                  [this](ir::NodeId id) {
                    return arguments_.read_uniform(scalar_, plan_, plan_.graph[id].payload);
                  }}),
        staged_uniform_(plan_.once.staged ? staged_body(code, scalar, arguments) : nullptr) {}

  void compute_uniform() override {
    if (staged_uniform_) return staged_uniform_->compute_uniform();
    uniform_.emit(plan_.once.stages[0]);
  }

  llvm::Value* uniform_value(ir::NodeId id) override {
    return staged_uniform_ ? staged_uniform_->uniform_value(id) : scalar_.part(uniform_.real(id), 0);
  }

  void store_point() override {
    if (staged_uniform_) return staged_uniform_->store_point();
    for (std::size_t i = 0; i < plan_.outputs.size(); ++i)
      builder_.CreateStore(uniform_value(plan_.outputs[i]),
                           arguments_.first_of(scalar_, arguments_.outputs, i));
  }

  llvm::Value* prepare_loops() override {
    std::vector<bool> is_read(plan_.varying_inputs.size());
    for (const ir::NodeId id : plan_.each_pass.stages[0]) {
      if (plan_.graph[id].op == ir::Op::input) is_read[plan_.graph[id].payload] = true;
    }
    std::vector<Array> arrays;
    std::vector<bool> used;
    for (std::size_t i = 0; i < is_read.size(); ++i) {
      position_.push_back(arrays.size());
      if (!plan_.varying_inputs[i]) continue;
      arrays.push_back(read_array(builder_, arguments_.inputs, i));
      used.push_back(is_read[i]);
    }
    inputs_ = std::make_unique<ArrayGroup>(scalar_, std::exchange(arrays, {}), used);
    for (std::size_t i = 0; i < plan_.outputs.size(); ++i)
      arrays.push_back(read_array(builder_, arguments_.outputs, i));
    outputs_ = std::make_unique<ArrayGroup>(scalar_, arrays, std::vector(arrays.size(), true));
    llvm::Value* dense_inputs = inputs_->is_dense();
    return builder_.CreateAnd(outputs_->is_dense(), dense_inputs);
  }

  void compute_pass(Lanes& lanes, const Pass& pass, llvm::Instruction* before_loops) override {
    const auto fetch = [this, &lanes, loaded = inputs_->load(lanes, pass)](ir::NodeId id) {
      return plan_.varying[id] ? loaded[position_[plan_.graph[id].payload]]
                               : lanes.broadcast(uniform_value(id));
    };
    varying_ = std::make_unique<NodeEmitter>(
        lanes, code_,
        NodeEmitter::Surroundings{arguments_.context, [&lanes, pass] { return active_count(lanes, pass); },
                                  fetch, before_loops});
    varying_->emit(plan_.each_pass.stages[0]);
  }

  Reals value(Lanes& /*lanes*/, ir::NodeId id) override { return varying_->real(id); }

  void store_pass(Lanes& lanes, const Pass& pass) override {
    std::vector<Reals> values;
    values.reserve(plan_.outputs.size());
    for (const ir::NodeId output : plan_.outputs) values.push_back(value(lanes, output));
    outputs_->store(lanes, values, pass);
  }

 private:
  const PlannedCode& code_;
  const Plan& plan_;
  Lanes& scalar_;
  llvm::IRBuilder<>& builder_;
  Arguments arguments_;
  NodeEmitter uniform_;
  /// Takes its place where only the uniform section is large.
  std::unique_ptr<Body> staged_uniform_;
  std::unique_ptr<NodeEmitter> varying_;
  std::unique_ptr<ArrayGroup> inputs_;
  std::unique_ptr<ArrayGroup> outputs_;
  /// Each input's place among the varying ones.
  std::vector<std::size_t> position_;
};

}  // namespace

std::unique_ptr<Body> inline_body(const PlannedCode& code, Lanes& scalar, const Arguments& arguments) {
  return std::make_unique<InlineBody>(code, scalar, arguments);
}

}  // namespace deckfn::codegen
