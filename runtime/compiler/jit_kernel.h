#pragma once

#include "ir/function.h"
#include "runtime/compiler/object_cache.h"
#include "runtime/core/kernel.h"
#include "runtime/core/options.h"

namespace deckfn::runtime {

/// Compiles what `request` asks of `function`, and loads it into this process.
[[nodiscard]] std::unique_ptr<deckfn_kernel> jit_kernel(const ir::Function& function, const Request& request,
                                                        const Options& options, const ObjectCache& cache);

}  // namespace deckfn::runtime
