#pragma once

#include "ir/function.h"
#include "runtime/compiler/object_cache.h"
#include "runtime/core/kernel.h"

namespace deckfn::runtime {

/// A kernel for what `request` asks of `function`, on the engine that the options choose.
[[nodiscard]] std::unique_ptr<deckfn_kernel> deck_kernel(const ir::Function& function, const Request& request,
                                                         const Options& options, const ObjectCache& cache);

}  // namespace deckfn::runtime
