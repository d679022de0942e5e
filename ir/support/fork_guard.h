#pragma once

#include <shared_mutex>

namespace deckfn::ir {

/// A fork copies locks but not the threads that hold them. So whoever takes a lock that a child may need
/// holds one of these first, and a fork waits until nobody does. They may nest.
[[nodiscard]] std::shared_lock<std::shared_mutex> hold_off_forks();

}  // namespace deckfn::ir
