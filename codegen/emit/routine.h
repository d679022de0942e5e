#pragma once

#include <llvm/IR/Function.h>
#include <llvm/IR/Module.h>

namespace deckfn::codegen {

/// Adds a function, with its first block, that is private to the module.
inline llvm::Function* add_routine(llvm::Module& module, const llvm::Twine& name, llvm::Type* result,
                                   llvm::ArrayRef<llvm::Type*> parameters) {
  llvm::Function* routine = llvm::Function::Create(llvm::FunctionType::get(result, parameters, false),
                                                   llvm::GlobalValue::InternalLinkage, name, module);
  routine->addFnAttr(llvm::Attribute::NoUnwind);
  // A frame with many slots must not step over a thread's guard page.
  routine->addFnAttr("probe-stack", "inline-asm");
  llvm::BasicBlock::Create(module.getContext(), "entry", routine);
  return routine;
}

}  // namespace deckfn::codegen
