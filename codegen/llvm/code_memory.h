#pragma once

#include <llvm/ExecutionEngine/JITLink/JITLinkMemoryManager.h>

namespace deckfn::codegen {

/// The JIT's memory: pages of large mappings that are all readable and executable. The system joins
/// neighbours with equal rights, so kernels do not use up the mappings that a process may have. They hold
/// nothing writable.
[[nodiscard]] std::unique_ptr<llvm::jitlink::JITLinkMemoryManager> make_code_memory();

/// Whether written memory cannot become executable, as under PR_SET_MDWE or SELinux.
[[nodiscard]] bool system_forbids_new_code();

}  // namespace deckfn::codegen
