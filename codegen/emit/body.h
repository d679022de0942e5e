#pragma once

#include <memory>

#include "codegen/emit/arrays.h"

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

/// The work of a kernel, which its entry wraps in a loop and in the tests of its checks.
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

  virtual void prepare_loop() = 0;
  virtual void compute_pass(const Pass& pass, llvm::Instruction* before_loop) = 0;
  virtual Reals value(ir::NodeId id) = 0;
  virtual void store_pass(const Pass& pass) = 0;
};

/// Everything in the entry itself, with values in registers.
std::unique_ptr<Body> inline_body(const Plan& plan, Lanes& scalar, Lanes& vector, const Arguments& arguments);

/// A routine for each stage of the plan, with values in slots.
std::unique_ptr<Body> staged_body(const Plan& plan, Lanes& scalar, Lanes& vector, const Arguments& arguments);

}  // namespace deckfn::codegen
