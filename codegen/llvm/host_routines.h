#pragma once

#include <llvm/IR/Module.h>

#include "codegen/targets.h"

namespace deckfn::codegen {

inline constexpr unsigned x86_vector_modes = 0xFFC0;
inline constexpr unsigned x86_flush_modes = 0x8040;

/// What the runtime does for a kernel, for a library that must do without the runtime.
struct HostRoutines {
  /// i64 (): as ir::read_cpu_features. It is slow in a virtual machine.
  llvm::Function* cpu_features;
  /// i64 () and void (i64): as deckfn_enter and deckfn_leave.
  llvm::Function* enter;
  llvm::Function* leave;
  /// i32 (context, inputs, outputs, entry, modes): calls a quiet entry with those bits of MXCSR at their
  /// defaults, or with all of FPCR.
  llvm::Function* call_quiet;
};

[[nodiscard]] HostRoutines add_host_routines(llvm::Module& module, const Architecture& architecture);

}  // namespace deckfn::codegen
