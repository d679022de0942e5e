#pragma once

#include <memory>

#include "codegen/llvm/arrays.h"

namespace deckfn::codegen {

/// The arguments of an entry. A point entry has arrays of doubles where a batch entry has lists of arrays.
struct Arguments {
  Entry entry = Entry::batch;
  llvm::Value* context = nullptr;
  llvm::Value* inputs = nullptr;
  llvm::Value* outputs = nullptr;

  /// The one value of an input that does not vary.
  llvm::Value* read_uniform(llvm::IRBuilder<>& builder, std::size_t input) const {
    llvm::Value* address = entry == Entry::point
                               ? builder.CreateConstGEP1_64(builder.getDoubleTy(), inputs, input)
                               : read_array(builder, inputs, input).data;
    return builder.CreateLoad(builder.getDoubleTy(), address);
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
  /// All that a point entry needs after that.
  virtual void store_point() = 0;

  /// Returns an i1: whether the arrays lie so that a pass of the wide loop can take them.
  virtual llvm::Value* prepare_loops() = 0;
  /// Once for each loop.
  virtual void compute_pass(Lanes& lanes, const Pass& pass, llvm::Instruction* before_loops) = 0;
  virtual Reals value(Lanes& lanes, ir::NodeId id) = 0;
  virtual void store_pass(Lanes& lanes, const Pass& pass) = 0;
};

/// Everything in the entry itself, with values in registers.
std::unique_ptr<Body> inline_body(const Plan& plan, Lanes& scalar, const Arguments& arguments);

/// A routine for each stage of the plan, with values in slots.
std::unique_ptr<Body> staged_body(const Plan& plan, Lanes& scalar, const Arguments& arguments);

}  // namespace deckfn::codegen
