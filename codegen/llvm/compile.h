#pragma once

#include <span>
#include <string>

#include "codegen/program.h"

/// The LLVM back end:
///
///     Program ─► loops and checks ─► body ─► nodes ─► lanes ─► LLVM's IR ─► backend ─► an object
///
/// jit.h links an object into this process, and library_index.h adds what makes a library of several.
namespace deckfn::codegen {

enum class Product : std::uint8_t { object, assembly, llvm_text };

/// Compiles the programs as one module. An object is position-independent ELF that exports only names for
/// backtraces, and whose only undefined ones are libm's. The same programs give the same bytes. Any thread
/// may call it.
[[nodiscard]] std::string compile(std::span<const Program> programs, const Target& target,
                                  Product product = Product::object);

/// The passes that deckfn keeps of LLVM's back end, but that this LLVM does not offer under those names.
[[nodiscard]] std::vector<std::string> missing_passes(const Target& target);

}  // namespace deckfn::codegen
