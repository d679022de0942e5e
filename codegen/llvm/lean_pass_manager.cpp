#include "codegen/llvm/lean_pass_manager.h"

#include <llvm/Config/llvm-config.h>

#include <algorithm>
#include <array>

namespace deckfn::codegen {
namespace {

// By LLVM 19's names. Hoisting is not among them: the plan has done it, and constants in registers
// measured no faster than from memory.
constexpr auto x86_passes = std::to_array<llvm::StringLiteral>({
    "Target Pass Configuration",
    "Machine Module Information",
    "Target Transform Information",
    "Remove unreachable blocks from the CFG",
    "X86 DAG->DAG Instruction Selection",
    "Finalize ISel and expand pseudo-instructions",
    "Peephole Optimizations",
    "Remove dead machine instructions",
    "X86 EFLAGS copy lowering",
    "Process Implicit Definitions",
    "Remove unreachable machine basic blocks",
    "Live Variable Analysis",
    "Eliminate PHI nodes for register allocation",
    "Two-Address instruction pass",
    "Register Coalescer",
    "Machine Instruction Scheduler",
    "Greedy Register Allocator",
    "Virtual Register Rewriter",
    "Prologue/Epilogue Insertion & Frame Finalization",
    "Post-RA pseudo instruction expansion pass",
    "X86 pseudo instruction expansion pass",
    "Branch Probability Basic Block Placement",
    "X86 vzeroupper inserter",
    "Compressing EVEX instrs when possible",
    "Check CFA info and insert CFI instructions if needed",
    "X86 Assembly Printer",
    "Free MachineFunction",
});

/// Another version or architecture may need a pass that the list lacks, so it gets the whole pipeline.
bool has_list_for(const Target& target) { return LLVM_VERSION_MAJOR == 19 && target.architecture == &x86_64; }

}  // namespace

LeanPassManager::LeanPassManager(const Target& target)
    : kept_(x86_passes.data(), has_list_for(target) ? x86_passes.size() : 0),
      missing_(kept_.begin(), kept_.end()),
      schedules_(!target.can(written_order)) {}

void LeanPassManager::add(llvm::Pass* pass) {
  std::erase(missing_, pass->getPassName());
  const bool is_listed = kept_.empty() || std::ranges::find(kept_, pass->getPassName()) != kept_.end();
  if (is_listed && (schedules_ || pass->getPassName() != "Machine Instruction Scheduler")) {
    PassManager::add(pass);
  } else {
    left_out_.emplace_back(pass);
  }
}

}  // namespace deckfn::codegen
