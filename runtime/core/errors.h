#pragma once

#include <deckfn.h>

#include <vector>

#include "ir/support/diagnostic.h"
#include "ir/support/thread.h"
#include "runtime/core/float_modes.h"

namespace deckfn::runtime {

[[nodiscard]] deckfn_status status_of(ir::Fault fault);

/// Makes these the calling thread's last failure, and returns `status`.
deckfn_status record_failure(deckfn_status status, std::vector<ir::Diagnostic> diagnostics,
                             std::size_t point = SIZE_MAX);

/// The same for the exception that is being handled.
deckfn_status record_exception() noexcept;

/// The state in which deckfn works, and calls outside code.
struct OwnState {
  DefaultModes modes;
  ir::HeldCancellation cancellation;
};

/// Runs the body of an ABI call: in deckfn's own state, and with no exception let out.
template <class Body>
deckfn_status guarded(Body body) noexcept {
  const OwnState state;
  try {
    body();
    return DECKFN_OK;
  } catch (...) {
    return record_exception();
  }
}

/// What an argument of an ABI call points to, unless it is null.
template <class T>
T& required(T* argument, std::string_view name) {
  if (!argument) ir::fail(ir::Fault::argument, "the argument '{}' is a null pointer", name);
  return *argument;
}

inline std::string required_text(const char* argument, std::string_view name) {
  return &required(argument, name);
}

/// Sets a result to null before anything can fail.
template <class T>
T*& cleared(T** result, std::string_view name) {
  return required(result, name) = nullptr;
}

}  // namespace deckfn::runtime
