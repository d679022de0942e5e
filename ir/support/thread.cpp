#include "ir/support/thread.h"

#include <link.h>

#include <csignal>
#include <span>
#include <utility>

namespace deckfn::ir {
namespace {

/// At least what glibc takes out of each new stack for thread-local data.
std::size_t thread_local_bytes() {
  std::size_t bytes = 0;
  const auto add = [](dl_phdr_info* library, std::size_t /*size*/, void* sum) {
    for (const auto& segment : std::span(library->dlpi_phdr, library->dlpi_phnum)) {
      if (segment.p_type == PT_TLS) *static_cast<std::size_t*>(sum) += segment.p_memsz + segment.p_align;
    }
    return 0;
  };
  dl_iterate_phdr(add, &bytes);
  return bytes;
}

}  // namespace

Thread::Thread(std::function<void()> work, std::size_t stack_bytes) : work_(std::move(work)) {
  const auto run = [](void* argument) -> void* {
    auto& self = *static_cast<Thread*>(argument);
    try {
      self.work_();
    } catch (...) {
      self.failure_ = std::current_exception();
    }
    return nullptr;
  };
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, stack_bytes + thread_local_bytes());
  sigset_t blocked;
  sigset_t hosts;
  sigfillset(&blocked);
  // A crash must still reach the host's handler, and a profiler must see this thread too.
  for (const int signal : {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGPROF}) sigdelset(&blocked, signal);
  pthread_sigmask(SIG_BLOCK, &blocked, &hosts);
  start_error_ = pthread_create(&thread_, &attributes, run, this);
  pthread_sigmask(SIG_SETMASK, &hosts, nullptr);
  pthread_attr_destroy(&attributes);
}

void Thread::finish() {
  if (start_error_ != 0) return work_();
  join();
  if (failure_) std::rethrow_exception(failure_);
}

void Thread::join() {
  const HeldCancellation held;
  if (start_error_ == 0 && !std::exchange(has_joined_, true)) pthread_join(thread_, nullptr);
}

}  // namespace deckfn::ir
