#pragma once

#include <span>
#include <string>

#include "codegen/plan.h"

namespace deckfn::codegen {

enum class Product : std::uint8_t { object, assembly, llvm_text };

/// Compiles the kernels as one module. An object is position-independent ELF whose symbols are hidden, and
/// whose only undefined ones are libm's. The same kernels give the same bytes. Any thread may call it.
[[nodiscard]] std::string compile(std::span<const KernelSpec> kernels, Isa isa,
                                  Product product = Product::object);

}  // namespace deckfn::codegen
