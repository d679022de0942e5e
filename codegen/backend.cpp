#include "codegen/backend.h"

#include <llvm/IR/Verifier.h>
#include <llvm/MC/TargetRegistry.h>
#include <llvm/Support/TargetSelect.h>
#include <llvm/Target/TargetMachine.h>
#include <llvm/TargetParser/Host.h>

#include <list>
#include <mutex>

#include "codegen/lean_pass_manager.h"
#include "ir/diagnostic.h"

namespace deckfn::codegen {
namespace {

struct Processor {
  const char* name;
  const char* features;
  /// Chooses among instructions, never their results.
  const char* tuning;
};

/// Exactly the features that host_isa tests, so that code never depends on the CPU that made it.
Processor processor_of([[maybe_unused]] Isa isa) {
#if defined(__x86_64__)
  if (isa == Isa::avx512)
    return {"x86-64", "+avx2,+fma,+avx512f,+avx512dq,+avx512vl,+avx512bw,+evex512", "skylake-avx512"};
  if (isa == Isa::avx2) return {"x86-64", "+avx2,+fma", "skylake"};
  return {"x86-64", "", "generic"};
#else
  return {"generic", "", "generic"};
#endif
}

std::unique_ptr<llvm::TargetMachine> create_machine(Isa isa) {
  initialise_llvm();
  const std::string triple = llvm::sys::getProcessTriple();
  std::string problem;
  const llvm::Target* target = llvm::TargetRegistry::lookupTarget(triple, problem);
  if (!target) ir::fail(ir::Fault::internal, "LLVM has no back end for this machine: {}", problem);
  llvm::TargetOptions options;
  options.AllowFPOpFusion = llvm::FPOpFusion::Strict;
  const Processor processor = processor_of(isa);
  return std::unique_ptr<llvm::TargetMachine>(
      target->createTargetMachine(triple, processor.name, processor.features, options, llvm::Reloc::PIC_,
                                  llvm::CodeModel::Small, llvm::CodeGenOptLevel::Less));
}

/// A target machine is slow to make and serves one thread at a time, so each is lent out and kept.
class BorrowedMachine {
 public:
  explicit BorrowedMachine(Isa isa) : shelf_(shelves()[static_cast<std::size_t>(isa)]) {
    const std::scoped_lock lock(shelf_.mutex);
    if (shelf_.idle.empty()) shelf_.idle.push_back(create_machine(isa));
    borrowed_.splice(borrowed_.end(), shelf_.idle, shelf_.idle.begin());
  }
  BorrowedMachine(const BorrowedMachine&) = delete;
  BorrowedMachine& operator=(const BorrowedMachine&) = delete;
  ~BorrowedMachine() {
    const std::scoped_lock lock(shelf_.mutex);
    shelf_.idle.splice(shelf_.idle.begin(), borrowed_);
  }

  llvm::TargetMachine* operator->() const { return borrowed_.front().get(); }

 private:
  using Machines = std::list<std::unique_ptr<llvm::TargetMachine>>;
  struct Shelf {
    std::mutex mutex;
    Machines idle;
  };

  /// Never destroyed: a host may compile from its own exit handlers.
  static std::array<Shelf, isa_names.size()>& shelves() {
    static auto* all = new std::array<Shelf, isa_names.size()>;
    return *all;
  }

  Shelf& shelf_;
  Machines borrowed_;
};

}  // namespace

void initialise_llvm() {
  static const bool failed = llvm::InitializeNativeTarget() || llvm::InitializeNativeTargetAsmPrinter();
  if (failed) ir::fail(ir::Fault::internal, "LLVM has no back end for this machine");
}

std::string run_backend(Isa isa, Product product, const std::function<void(llvm::Module&)>& fill) {
  const BorrowedMachine machine(isa);
  llvm::LLVMContext context;
  context.setDiscardValueNames(product == Product::object);
  llvm::Module module("deckfn", context);
  module.setTargetTriple(machine->getTargetTriple().str());
  module.setDataLayout(machine->createDataLayout());
  fill(module);
  for (llvm::Function& function : module) {
    if (!function.isDeclaration()) function.addFnAttr("tune-cpu", processor_of(isa).tuning);
    // LLVM would clear the vectors' upper halves just after restoring them.
    if (function.hasFnAttribute("no_caller_saved_registers") && isa != Isa::baseline) {
      function.addFnAttr("target-features", std::string(processor_of(isa).features) + ",-vzeroupper");
    }
  }

  llvm::SmallString<0> bytes;
  llvm::raw_svector_ostream stream(bytes);
  // The back end aborts on a malformed module, and the library must not.
  if (llvm::verifyModule(module, &stream))
    ir::fail(ir::Fault::internal, "the generated code is malformed: {}", bytes.c_str());
  if (product == Product::llvm_text) {
    module.print(stream, nullptr);
  } else {
    LeanPassManager passes;
    const auto type =
        product == Product::object ? llvm::CodeGenFileType::ObjectFile : llvm::CodeGenFileType::AssemblyFile;
    machine->Options.MCOptions.AsmVerbose = product == Product::assembly;
    if (machine->addPassesToEmitFile(passes, stream, nullptr, type))
      ir::fail(ir::Fault::internal, "LLVM cannot emit code for this machine");
    passes.run(module);
  }
  return std::string(bytes);
}

}  // namespace deckfn::codegen
