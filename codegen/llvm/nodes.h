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
    /// The array of BoundExternal.
    llvm::Value* context = nullptr;
    /// How many lanes hold points, as an i64.
    std::function<llvm::Value*()> active_lanes;
    /// An input, or a value that was computed elsewhere.
    std::function<Reals(ir::NodeId)> fetch;
    /// Where work on uniform values may go, ahead of the loop. Null without a loop.
    llvm::Instruction* before_loop = nullptr;
  };

  NodeEmitter(Lanes& lanes, const Plan& plan, Surroundings surroundings)
      : lanes_(lanes),
        plan_(plan),
        around_(std::move(surroundings)),
        divisions_left_(plan.multiplied_divisions) {}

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

  void emit(ir::NodeId id);

  // What ir::evaluate_node asks of a back end.
  Lanes& machine() { return lanes_; }
  Reals real(ir::NodeId id);
  Truths truth(ir::NodeId id);
  [[nodiscard]] std::optional<double> constant(ir::NodeId id) const { return plan_.graph.constant_value(id); }
  Reals apply(const ir::Node& node, const Reals& a, const Reals& b, const Reals& c);
  Reals input(const ir::Node& /*node*/, ir::NodeId id) { return real(id); }
  Result search(const ir::Node& node, ir::NodeId id);
  Reals look_up(const ir::Node& node, ir::NodeId id);
  Reals call(const ir::Node& result, ir::NodeId id);

 private:
  template <class Make>
  auto hoisted_if_uniform(ir::NodeId id, Make make);
  Parts index_into(const ir::Table& table, ir::NodeId id);
  Reals call_outlined(ir::Op op, const Reals& a, const Reals& b);

  Lanes& lanes_;
  const Plan& plan_;
  Surroundings around_;
  std::size_t divisions_left_;
  std::unordered_map<ir::NodeId, Result> values_;
  /// Where each call made so far left its results.
  std::unordered_map<ir::NodeId, llvm::Value*> results_;
};

}  // namespace deckfn::codegen
