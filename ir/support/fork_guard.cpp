#include "ir/support/fork_guard.h"

#include <pthread.h>

#include <memory>

namespace deckfn::ir {

std::shared_lock<std::shared_mutex> hold_off_forks() {
  static std::shared_mutex gate;
  // The child's thread has another id, so it cannot unlock.
  [[maybe_unused]] static const int registered =
      pthread_atfork([] { gate.lock(); }, [] { gate.unlock(); }, [] { std::construct_at(&gate); });
  return std::shared_lock(gate);
}

}  // namespace deckfn::ir
