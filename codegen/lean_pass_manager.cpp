#include "codegen/lean_pass_manager.h"

#include <algorithm>
#include <array>

namespace deckfn::codegen {
namespace {

bool is_needed([[maybe_unused]] const llvm::Pass& pass) {
#if defined(__x86_64__)
  // By LLVM 19's names. Hoisting is not among them: the plan has done it, and constants in registers
  // measured no faster than from memory.
  static constexpr auto needed = std::to_array<llvm::StringLiteral>({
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
      "X86 Assembly Printer",
      "Free MachineFunction",
  });
  return std::ranges::find(needed, pass.getPassName()) != needed.end();
#else
  return true;
#endif
}

}  // namespace

void LeanPassManager::add(llvm::Pass* pass) {
  if (is_needed(*pass)) {
    PassManager::add(pass);
  } else {
    left_out_.emplace_back(pass);
  }
}

}  // namespace deckfn::codegen
