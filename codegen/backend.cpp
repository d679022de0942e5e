#include "codegen/backend.h"

#include <llvm/IR/Verifier.h>
#include <llvm/MC/TargetRegistry.h>
#include <llvm/Support/ErrorHandling.h>
#include <llvm/Support/TargetSelect.h>
#include <llvm/Target/TargetMachine.h>
#include <llvm/TargetParser/Host.h>

#include <list>
#include <mutex>
#include <stdexcept>
#include <tuple>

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

/// By default LLVM prints and aborts. This copy of it is deckfn's alone, so a host's own keeps its handlers.
bool start_llvm() {
  llvm::remove_bad_alloc_error_handler();
  llvm::install_bad_alloc_error_handler([](void*, const char*, bool) { throw std::bad_alloc(); });
  llvm::remove_fatal_error_handler();
  llvm::install_fatal_error_handler([](void*, const char* reason, bool) {
    throw std::runtime_error(std::string("LLVM failed: ") + reason);
  });
  return !llvm::InitializeNativeTarget() && !llvm::InitializeNativeTargetAsmPrinter();
}

/// All of LLVM's objects for one compilation.
struct Workbench {
  explicit Workbench(Isa isa) : machine(isa) {}

  BorrowedMachine machine;
  llvm::LLVMContext context;
  llvm::Module module{"deckfn", context};
  llvm::SmallString<0> bytes;
  llvm::raw_svector_ostream stream{bytes};
  LeanPassManager passes;
};

std::string work_at(Workbench& bench, Isa isa, Product product,
                    const std::function<void(llvm::Module&)>& fill) {
  auto& [machine, context, module, bytes, stream, passes] = bench;
  context.setDiscardValueNames(product == Product::object);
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

  // The back end aborts on a malformed module, and the library must not.
  if (llvm::verifyModule(module, &stream))
    ir::fail(ir::Fault::internal, "the generated code is malformed: {}", bytes.c_str());
  if (product == Product::llvm_text) {
    module.print(stream, nullptr);
  } else {
    const auto type =
        product == Product::object ? llvm::CodeGenFileType::ObjectFile : llvm::CodeGenFileType::AssemblyFile;
    machine->Options.MCOptions.AsmVerbose = product == Product::assembly;
    if (machine->addPassesToEmitFile(passes, stream, nullptr, type))
      ir::fail(ir::Fault::internal, "LLVM cannot emit code for this machine");
    passes.run(module);
  }
  return std::string(bytes);
}

}  // namespace

void initialise_llvm() {
  static const bool failed = !start_llvm();
  if (failed) ir::fail(ir::Fault::internal, "LLVM has no back end for this machine");
}

std::string run_backend(Isa isa, Product product, const std::function<void(llvm::Module&)>& fill) {
  auto bench = std::make_unique<Workbench>(isa);
  try {
    return work_at(*bench, isa, product, fill);
  } catch (const ir::Error&) {
    throw;
  } catch (...) {
    // LLVM is built without exceptions, so one that went through it leaves objects unfit even to destroy.
    std::ignore = bench.release();
    throw;
  }
}

}  // namespace deckfn::codegen
