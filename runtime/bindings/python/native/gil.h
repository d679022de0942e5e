#pragma once

#include <Python.h>
#include <unistd.h>

namespace deckfn::python {

/// Makes a call into CPython that may take the GIL anew. At exit CPython ends a daemon thread that does so,
/// by an unwinding that would abort the process in these frames. So the thread sleeps there instead.
template <class Call>
auto or_sleep_at_exit(Call call) noexcept {
  try {
    return call();
  } catch (...) {
    for (;;) pause();
  }
}

class ReleasedGil {
 public:
  ReleasedGil() : state_(PyEval_SaveThread()) {}
  ReleasedGil(const ReleasedGil&) = delete;
  ReleasedGil& operator=(const ReleasedGil&) = delete;
  ~ReleasedGil() {
    or_sleep_at_exit([this] { PyEval_RestoreThread(state_); });
  }

 private:
  PyThreadState* state_;
};

}  // namespace deckfn::python
