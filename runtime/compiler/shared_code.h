#pragma once

#include "codegen/llvm/jit.h"
#include "runtime/compiler/object_cache.h"

/// The JIT's code in this process, one copy for each shape. It is freed with the last kernel that uses it.
namespace deckfn::runtime {

using SharedCode = std::shared_ptr<const codegen::LoadedCode>;

/// Equal for functions of one shape, and far quicker to work out than a program.
[[nodiscard]] std::uint64_t fingerprint_of(const codegen::KernelSpec& spec, codegen::Entry entry);

/// False if `find_code` is sure to find nothing.
[[nodiscard]] bool may_be_loaded(std::uint64_t fingerprint);

/// The program's code if it is loaded. If not, null or, with `load`, that from the cache or from LLVM,
/// which debuggers then know as `function`.
[[nodiscard]] SharedCode find_code(std::string_view function, std::uint64_t fingerprint,
                                   const codegen::Program& program, const codegen::Target& target,
                                   const ObjectCache& cache, bool load);

}  // namespace deckfn::runtime
