#pragma once

#include <llvm/Config/llvm-config.h>
#include <llvm/IR/Function.h>
#include <llvm/IR/Intrinsics.h>
#include <llvm/IR/Module.h>

namespace deckfn::codegen {

/// Adds a function, with its first block, that is private to the module.
inline llvm::Function* add_routine(llvm::Module& module, const llvm::Twine& name, llvm::Type* result,
                                   llvm::ArrayRef<llvm::Type*> parameters) {
  llvm::Function* routine = llvm::Function::Create(llvm::FunctionType::get(result, parameters, false),
                                                   llvm::GlobalValue::InternalLinkage, name, module);
  routine->addFnAttr(llvm::Attribute::NoUnwind);
  // So that a backtrace gets from any instruction to the host's frames.
  routine->setUWTableKind(llvm::UWTableKind::Async);
  // A frame with many slots must not step over a thread's guard page.
  routine->addFnAttr("probe-stack", "inline-asm");
  llvm::BasicBlock::Create(module.getContext(), "entry", routine);
  return routine;
}

/// Gives a private routine a name that stripping leaves, and that dladdr finds. Nothing calls it by that.
inline void export_name(llvm::Function& routine, const std::string& name) {
  llvm::GlobalAlias::create(llvm::GlobalValue::ExternalLinkage, name, &routine);
}

inline llvm::Function* declare_intrinsic(llvm::Module& module, llvm::Intrinsic::ID id,
                                         llvm::ArrayRef<llvm::Type*> types = {}) {
#if LLVM_VERSION_MAJOR >= 20
  return llvm::Intrinsic::getOrInsertDeclaration(&module, id, types);
#else
  return llvm::Intrinsic::getDeclaration(&module, id, types);
#endif
}

/// Adds data that is private to the module.
inline llvm::GlobalVariable* add_global(llvm::Module& module, llvm::StringRef name, llvm::Constant* value,
                                        bool is_constant = true) {
  auto* global = llvm::cast<llvm::GlobalVariable>(module.getOrInsertGlobal(name, value->getType()));
  global->setInitializer(value);
  global->setConstant(is_constant);
  global->setLinkage(llvm::GlobalValue::InternalLinkage);
  return global;
}

}  // namespace deckfn::codegen
