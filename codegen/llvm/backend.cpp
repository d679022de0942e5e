#include "codegen/llvm/backend.h"

#include <llvm/Config/llvm-config.h>
#include <llvm/IR/Verifier.h>
#include <llvm/MC/TargetRegistry.h>
#include <llvm/Support/ErrorHandling.h>
#include <llvm/Support/TargetSelect.h>
#include <llvm/Target/TargetMachine.h>

#include <list>
#include <mutex>
#include <stdexcept>
#include <tuple>

#include "codegen/llvm/lean_pass_manager.h"
#include "ir/support/diagnostic.h"
#include "ir/support/fork_guard.h"

namespace deckfn::codegen {
namespace {

#if LLVM_VERSION_MAJOR >= 21
llvm::Triple triple_of(const Target& target) { return llvm::Triple(target.architecture->triple); }
#else
std::string triple_of(const Target& target) { return target.architecture->triple; }
#endif

/// Before LLVM 22, AVX-512's widest vectors are a feature of their own.
std::string features_of(const Target& target) {
  return std::string(target.features) +
         (LLVM_VERSION_MAJOR < 22 && target.can(x86_exponents) ? ",+evex512" : "");
}

std::unique_ptr<llvm::TargetMachine> create_machine(const Target& target) {
  initialise_llvm();
  const auto triple = triple_of(target);
  std::string problem;
  const llvm::Target* back_end = llvm::TargetRegistry::lookupTarget(triple, problem);
  if (!back_end)
    ir::fail(ir::Fault::unsupported, "deckfn was built with an LLVM that has no back end for {}",
             target.architecture->name);
  llvm::TargetOptions options;
  options.AllowFPOpFusion = llvm::FPOpFusion::Strict;
  return std::unique_ptr<llvm::TargetMachine>(
      back_end->createTargetMachine(triple, target.architecture->cpu, features_of(target), options,
                                    llvm::Reloc::PIC_, llvm::CodeModel::Small, llvm::CodeGenOptLevel::Less));
}

/// A target machine is slow to make and serves one thread at a time, so each is lent out and kept.
class BorrowedMachine {
 public:
  explicit BorrowedMachine(const Target& target)
      : pool_(pools()[static_cast<std::size_t>(&target - all_targets.data())]) {
    const std::scoped_lock lock(pool_.mutex);
    if (pool_.idle.empty()) pool_.idle.push_back(create_machine(target));
    borrowed_.splice(borrowed_.end(), pool_.idle, pool_.idle.begin());
  }
  BorrowedMachine(const BorrowedMachine&) = delete;
  BorrowedMachine& operator=(const BorrowedMachine&) = delete;
  ~BorrowedMachine() {
    const std::scoped_lock lock(pool_.mutex);
    pool_.idle.splice(pool_.idle.begin(), borrowed_);
  }

  llvm::TargetMachine* operator->() const { return borrowed_.front().get(); }

 private:
  using Machines = std::list<std::unique_ptr<llvm::TargetMachine>>;
  struct Pool {
    std::mutex mutex;
    Machines idle;
  };

  static std::array<Pool, all_targets.size()>& pools() {
    static std::array<Pool, all_targets.size()> all;
    return all;
  }

  Pool& pool_;
  Machines borrowed_;
};

/// By default LLVM prints and aborts. This copy of it is deckfn's alone, so a host's own keeps its handlers.
void start_llvm() {
  llvm::remove_bad_alloc_error_handler();
  llvm::install_bad_alloc_error_handler([](void*, const char*, bool) { throw std::bad_alloc(); });
  llvm::remove_fatal_error_handler();
  llvm::install_fatal_error_handler([](void*, const char* reason, bool) {
    throw std::runtime_error(std::string("LLVM failed: ") + reason);
  });
#define DECKFN_START_BACK_END(name)   \
  LLVMInitialize##name##TargetInfo(); \
  LLVMInitialize##name##Target();     \
  LLVMInitialize##name##TargetMC();   \
  LLVMInitialize##name##AsmPrinter(); \
  LLVMInitialize##name##AsmParser()
#if defined(DECKFN_HAS_X86)
  DECKFN_START_BACK_END(X86);
#endif
#if defined(DECKFN_HAS_AArch64)
  DECKFN_START_BACK_END(AArch64);
#endif
}

/// All of LLVM's objects for one compilation.
struct Compilation {
  explicit Compilation(const Target& target) : machine(target), passes(target) {}

  BorrowedMachine machine;
  llvm::LLVMContext context;
  llvm::Module module{"deckfn", context};
  llvm::SmallString<0> bytes;
  llvm::raw_svector_ostream stream{bytes};
  LeanPassManager passes;
};

std::string compile_in(Compilation& compilation, const Target& target, Product product,
                       const std::function<void(llvm::Module&)>& fill) {
  auto& [machine, context, module, bytes, stream, passes] = compilation;
  context.setDiscardValueNames(product == Product::object);
  module.setTargetTriple(triple_of(target));
  module.setDataLayout(machine->createDataLayout());
  fill(module);
  for (llvm::Function& function : module) {
    if (!function.isDeclaration()) function.addFnAttr("tune-cpu", target.tuning);
    // LLVM would clear the vectors' upper halves just after restoring them.
    if (function.hasFnAttribute("no_caller_saved_registers") && target.can(x86_upper_halves)) {
      function.addFnAttr("target-features", features_of(target) + ",-vzeroupper");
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

void initialise_llvm() { [[maybe_unused]] static const bool started = (start_llvm(), true); }

std::string run_backend(const Target& target, Product product,
                        const std::function<void(llvm::Module&)>& fill) {
  const auto no_fork = ir::hold_off_forks();
  auto compilation = std::make_unique<Compilation>(target);
  try {
    return compile_in(*compilation, target, product, fill);
  } catch (const ir::Error&) {
    throw;
  } catch (...) {
    // LLVM is built without exceptions, so one that went through it leaves objects unfit even to destroy.
    std::ignore = compilation.release();
    throw;
  }
}

std::vector<std::string> missing_passes(const Target& target) {
  Compilation compilation(target);
  compile_in(compilation, target, Product::object, [](llvm::Module&) {});
  return compilation.passes.missing();
}

}  // namespace deckfn::codegen
