#pragma once

#include <llvm/IR/Module.h>

namespace deckfn::codegen {

/// What the runtime does for a kernel, for a library that must do without the runtime.
struct HostRoutines {
  /// i64 (): as ir::read_cpu_features. It is slow in a virtual machine.
  llvm::Function* cpu_features;
  /// i64 () and void (i64): as deckfn_enter and deckfn_leave.
  llvm::Function* enter;
  llvm::Function* leave;
};

[[nodiscard]] HostRoutines add_host_routines(llvm::Module& module);

}  // namespace deckfn::codegen
