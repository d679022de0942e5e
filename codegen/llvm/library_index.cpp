#include "codegen/llvm/library_index.h"

#include <llvm/IR/Constants.h>

#include <map>

#include "codegen/llvm/backend.h"
#include "codegen/llvm/direct_symbols.h"
#include "codegen/llvm/routine.h"

namespace deckfn::codegen {
namespace {

/// As bytes, which LLVM writes in one piece.
template <class T>
llvm::Constant* constant_bytes(llvm::LLVMContext& context, std::span<const T> values) {
  return llvm::ConstantDataArray::get(
      context, llvm::ArrayRef(reinterpret_cast<const std::uint8_t*>(values.data()), values.size_bytes()));
}

using Arrays = std::map<const DataArray*, llvm::GlobalVariable*>;

llvm::Constant* add_context(llvm::Module& module, const KernelData& data, Arrays& arrays) {
  const std::span<const std::uint64_t> words = data.words;
  std::vector<llvm::Constant*> pieces;
  std::size_t done = 0;
  for (const auto& [word, array] : std::map(data.arrays.begin(), data.arrays.end())) {
    llvm::GlobalVariable*& global = arrays[array.get()];
    if (!global) {
      global = add_global(module, fmt::format("deckfn.array.{}", arrays.size()),
                          constant_bytes(module.getContext(), array->values()));
      global->setAlignment(llvm::Align(64));
    }
    pieces.insert(pieces.end(),
                  {constant_bytes(module.getContext(), words.subspan(done, word - done)), global});
    done = word + 1;
  }
  pieces.push_back(constant_bytes(module.getContext(), words.subspan(done)));
  return llvm::ConstantStruct::getAnon(pieces);
}

llvm::GlobalVariable* add_entry_table(llvm::Module& module, const LibraryIndex& index) {
  llvm::PointerType* pointer = llvm::PointerType::get(module.getContext(), 0);
  std::vector<llvm::Constant*> entries;
  Arrays arrays;
  // LLVM keeps one copy of equal constants, so equal contexts have one address here.
  std::map<llvm::Constant*, llvm::GlobalVariable*> contexts;
  for (const LibrarySlot& slot : index.slots) {
    if (slot.symbol.empty()) {
      entries.insert(entries.end(), 2, llvm::ConstantPointerNull::get(pointer));
      continue;
    }
    auto* entry = llvm::cast<llvm::Function>(
        module.getOrInsertFunction(slot.symbol, llvm::Type::getVoidTy(module.getContext())).getCallee());
    entry->setVisibility(llvm::GlobalValue::HiddenVisibility);
    llvm::Constant* words = add_context(module, slot.data, arrays);
    llvm::GlobalVariable*& context = contexts[words];
    if (!context) {
      context = add_global(module, fmt::format("deckfn.context.{}", contexts.size()), words);
      context->setAlignment(llvm::Align(8));
    }
    entries.insert(entries.end(), {entry, context});
  }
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
  const Target& plainest =
      *std::ranges::find(all_targets, index.targets.front()->architecture, &Target::architecture);
  return run_backend(plainest, Product::object, [&](llvm::Module& module) {
    llvm::GlobalVariable* note = add_global(
        module, "deckfn.note", llvm::ConstantDataArray::getString(module.getContext(), index.note, false));
    note->setSection(".note.deckfn");
    note->setAlignment(llvm::Align(4));
    llvm::GlobalVariable* table = add_entry_table(module, index);
    if (!index.direct_symbols.empty()) add_direct_symbols(module, index, table);
  });
}

}  // namespace deckfn::codegen
