#pragma once

#include <pthread.h>

#include <cstddef>
#include <exception>
#include <functional>

namespace deckfn::ir {

/// A thread of deckfn's own. It takes none of the host's signals, and starts with the caller's floating-point
/// modes. It is waited for when the object goes.
class Thread {
 public:
  static constexpr std::size_t usual_stack_bytes = std::size_t{8} << 20;

  /// `work` gets all of `stack_bytes`, however much thread-local data the host has.
  explicit Thread(std::function<void()> work, std::size_t stack_bytes = usual_stack_bytes);
  Thread(const Thread&) = delete;
  Thread& operator=(const Thread&) = delete;
  ~Thread() { join(); }

  /// 0, or the errno of why it did not start.
  [[nodiscard]] int start_error() const { return start_error_; }
  /// Waits for the work, or does it if the thread did not start. Passes on what it throws.
  void finish();

 private:
  void join();

  std::function<void()> work_;
  std::exception_ptr failure_;
  pthread_t thread_{};
  int start_error_ = 0;
  bool has_joined_ = false;
};

/// Holds a request to cancel the calling thread while it lives. Cancelling unwinds the stack, and that ends
/// the process wherever it meets a destructor, LLVM or a handler of all exceptions.
class HeldCancellation {
 public:
  HeldCancellation() { pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &hosts_state_); }
  HeldCancellation(const HeldCancellation&) = delete;
  HeldCancellation& operator=(const HeldCancellation&) = delete;
  ~HeldCancellation() { pthread_setcancelstate(hosts_state_, nullptr); }

 private:
  int hosts_state_ = 0;
};

}  // namespace deckfn::ir
