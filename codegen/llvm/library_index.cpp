#include "codegen/llvm/library_index.h"

#include <llvm/IR/Constants.h>

#include "codegen/llvm/backend.h"
#include "codegen/llvm/direct_symbols.h"
#include "codegen/llvm/routine.h"

namespace deckfn::codegen {
namespace {

llvm::GlobalVariable* add_entry_table(llvm::Module& module, const LibraryIndex& index) {
  llvm::LLVMContext& context = module.getContext();
  std::vector<llvm::Constant*> entries;
  for (const std::string& symbol : index.entry_symbols) {
    llvm::Function* entry =
        llvm::Function::Create(llvm::FunctionType::get(llvm::Type::getVoidTy(context), false),
                               llvm::GlobalValue::ExternalLinkage, symbol, module);
    entry->setVisibility(llvm::GlobalValue::HiddenVisibility);
    entries.push_back(entry);
  }
  llvm::PointerType* pointer = llvm::PointerType::get(context, 0);
  entries.push_back(llvm::ConstantPointerNull::get(pointer));
  llvm::GlobalVariable* table =
      add_global(module, "deckfn.entries",
                 llvm::ConstantArray::get(llvm::ArrayType::get(pointer, entries.size()), entries));
  // The library itself uses the private name, which another emitted library in the process cannot take over.
  llvm::GlobalAlias::create(llvm::GlobalValue::ExternalLinkage, index.table_symbol, table);
  return table;
}

}  // namespace

std::string compile_index(const LibraryIndex& index) {
  return run_backend(targets.front(), Product::object, [&](llvm::Module& module) {
    llvm::GlobalVariable* note = add_global(
        module, "deckfn.note", llvm::ConstantDataArray::getString(module.getContext(), index.note, false));
    note->setSection(".note.deckfn");
    note->setAlignment(llvm::Align(4));
    llvm::GlobalVariable* table = add_entry_table(module, index);
    if (!index.direct_symbols.empty()) add_direct_symbols(module, index, table);
  });
}

}  // namespace deckfn::codegen
