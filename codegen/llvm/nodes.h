#pragma once

#include <functional>
#include <optional>
#include <unordered_map>

#include "codegen/llvm/lanes.h"

namespace deckfn::codegen {

/// Turns nodes into instructions, in one routine and one shape.
class NodeEmitter {
 public:
  /// What the nodes need from the code around them.
  struct Surroundings {
    /// The kernel's externals and data.
    llvm::Value* context = nullptr;
    /// How many lanes hold points, as an i64.
    std::function<llvm::Value*()> active_lanes;
    /// An input, or a value that was computed elsewhere.
    std::function<Reals(ir::NodeId)> fetch;
    /// Where work on uniform values may go, ahead of the loop. Null without a loop.
    llvm::Instruction* before_loop = nullptr;
    /// No later node is emitted in this routine.
    ir::NodeId last_node = ~0U;
  };

  NodeEmitter(Lanes& lanes, const PlannedCode& code, Surroundings surroundings)
      : lanes_(lanes), plan_(code.plan), methods_(code.methods), around_(std::move(surroundings)) {}

  /// A test is born as a mask and a search as integers. They become doubles only if used as such.
  struct Result {
    Result() = default;
    Result(const Reals& value) : real(value) {}
    Result(const Truths& value) : truth(value) {}
    Result(const Parts& integers) : count(integers) {}

    std::optional<Reals> real;
    std::optional<Truths> truth;
    std::optional<Parts> count;
  };

  /// Some nodes of one stage, with the branches of their guards. `done` is called after each, inside its
  /// branch.
  void emit(std::span<const ir::NodeId> nodes, llvm::function_ref<void(ir::NodeId)> done = nullptr);

  // What ir::evaluate_node asks of a back end.
  Lanes& machine() { return lanes_; }
  Reals real(ir::NodeId id);
  Truths truth(ir::NodeId id);
  /// Only for an exponent: any other constant is data, which the code must not know.
  [[nodiscard]] std::optional<double> constant(ir::NodeId id) const { return plan_.graph.constant_value(id); }
  Reals apply(const ir::Node& node, const Reals& a, const Reals& b, const Reals& c);
  Reals input(const ir::Node& /*node*/, ir::NodeId id) { return real(id); }
  Result search(const ir::Node& node, ir::NodeId id);
  Reals look_up(const ir::Node& node, ir::NodeId id);
  Reals call(const ir::Node& result, ir::NodeId id);

 private:
  template <class Make>
  auto hoisted_if_uniform(ir::NodeId id, Make make);
  [[nodiscard]] Words words_of(ir::NodeId id) const { return {lanes_, around_.context, methods_[id].word}; }
  Parts index_of(ir::NodeId lookup);
  Reals call_outlined(ir::Op op, const Reals& a, const Reals& b);

  Lanes& lanes_;
  const Plan& plan_;
  const std::vector<Method>& methods_;
  Surroundings around_;
  /// The node that is being emitted.
  ir::NodeId current_ = 0;
  std::unordered_map<ir::NodeId, Result> values_;
  /// The arguments and results of a call. All calls share it, since each one's results are loaded at once.
  llvm::Value* call_buffer_ = nullptr;
};

}  // namespace deckfn::codegen
