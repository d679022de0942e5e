#pragma once

#include <cstddef>
#include <functional>

namespace deckfn::frontend::julia {

/// Runs `work` on a thread with a stack of that size, waits for it, and passes on what it throws.
/// The evaluator recurses as the program does, and the host's thread may have a very small stack.
void run_on_own_stack(std::size_t bytes, const std::function<void()>& work);

}  // namespace deckfn::frontend::julia
