#pragma once

#include <functional>
#include <optional>
#include <unordered_map>

#include "codegen/emit/lanes.h"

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

  void emit(ir::NodeId id);
  Reals real(ir::NodeId id);
  Truths truth(ir::NodeId id);

 private:
  /// A test is born as a mask and a search as integers. They become doubles only if used as such.
  struct Forms {
    std::optional<Reals> real;
    std::optional<Truths> truth;
    std::optional<Parts> count;
  };

  template <class Make>
  auto hoisted_if_uniform(ir::NodeId id, Make make);
  Parts index_into(const ir::Table& table, ir::NodeId id);
  Reals look_up(ir::NodeId id);
  Truths test(const ir::Node& node);
  Reals compute(const ir::Node& node);
  Reals call_outlined(ir::Op op, const Reals& a, const Reals& b);
  Reals call_external(const ir::Node& result);

  Lanes& lanes_;
  const Plan& plan_;
  Surroundings around_;
  std::size_t divisions_left_;
  std::unordered_map<ir::NodeId, Forms> values_;
  /// Where each call made so far left its results.
  std::unordered_map<ir::NodeId, llvm::Value*> results_;
};

}  // namespace deckfn::codegen
