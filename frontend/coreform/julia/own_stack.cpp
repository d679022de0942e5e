#include "frontend/coreform/julia/own_stack.h"

#include <pthread.h>

#include <csignal>
#include <exception>
#include <system_error>

#include "ir/support/diagnostic.h"

namespace deckfn::frontend::julia {
namespace {

struct Task {
  const std::function<void()>* work;
  std::exception_ptr failure;
};

void* run_task(void* argument) {
  auto& task = *static_cast<Task*>(argument);
  try {
    (*task.work)();
  } catch (...) {
    task.failure = std::current_exception();
  }
  return nullptr;
}

}  // namespace

void run_on_own_stack(std::size_t bytes, const std::function<void()>& work) {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, bytes);
  // The host's signals are not for this thread, which inherits the mask and the floating-point modes.
  sigset_t all;
  sigset_t hosts;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &hosts);
  Task task{&work, {}};
  pthread_t thread{};
  const int status = pthread_create(&thread, &attributes, run_task, &task);
  pthread_sigmask(SIG_SETMASK, &hosts, nullptr);
  pthread_attr_destroy(&attributes);
  if (status != 0) {
    ir::fail(ir::Fault::unsupported, "cannot start the thread that reads Julia: {}",
             std::generic_category().message(status));
  }
  pthread_join(thread, nullptr);
  if (task.failure) std::rethrow_exception(task.failure);
}

}  // namespace deckfn::frontend::julia
