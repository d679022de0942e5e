#pragma once

#include <memory>

#include "codegen/llvm/arrays.h"

namespace deckfn::codegen {

/// The arguments of an entry.
struct Arguments {
  /// A batch entry has lists of arrays, where a point entry has arrays of doubles.
  bool has_lists = true;
  llvm::Value* context = nullptr;
  llvm::Value* inputs = nullptr;
  llvm::Value* outputs = nullptr;

  /// The one value of an input that does not vary.
  Reals read_uniform(Lanes& lanes, const Plan& plan, std::size_t input) const {
    if (input >= plan.first_parameter) {
      llvm::Value* parameters = Words{lanes, context, parameters_word(plan.graph)}.address(0);
      return Words{lanes, parameters, 0}.real(input - plan.first_parameter);
    }
    return lanes.broadcast(
        lanes.builder().CreateLoad(lanes.builder().getDoubleTy(), first_of(lanes, inputs, input)));
  }

  /// Where the first point of an input or output lies.
  llvm::Value* first_of(Lanes& lanes, llvm::Value* list, std::size_t index) const {
    return has_lists ? read_array(lanes.builder(), list, index).data : lanes.element(list, index);
  }
};

/// The work of a kernel, which its entry wraps in loops and in the tests of its checks.
/// The steps are called in this order, each at the builder's position.
class Body {
 public:
  Body() = default;
  Body(const Body&) = delete;
  Body& operator=(const Body&) = delete;
  virtual ~Body() = default;

  /// Once a call.
  virtual void compute_uniform() = 0;
  virtual llvm::Value* uniform_value(ir::NodeId id) = 0;
  /// All that one point needs after that.
  virtual void store_point() = 0;

  /// Returns an i1: whether the arrays lie so that a pass of the wide loop can take them.
  virtual llvm::Value* prepare_loops() = 0;
  /// Once for each loop.
  virtual void compute_pass(Lanes& lanes, const Pass& pass, llvm::Instruction* before_loops) = 0;
  virtual Reals value(Lanes& lanes, ir::NodeId id) = 0;
  virtual void store_pass(Lanes& lanes, const Pass& pass) = 0;
};

/// Everything in the entry itself, with values in registers.
std::unique_ptr<Body> inline_body(const PlannedCode& code, Lanes& scalar, const Arguments& arguments);

/// A routine for each stage of the plan, with values in slots.
std::unique_ptr<Body> staged_body(const PlannedCode& code, Lanes& scalar, const Arguments& arguments);

}  // namespace deckfn::codegen
