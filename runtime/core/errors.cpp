#include "runtime/core/errors.h"

#include <cstdlib>
#include <new>
#include <utility>

#include "runtime/core/diagnostic_list.h"

namespace deckfn::runtime {
namespace {

struct LastFailure {
  std::string text;
  DiagnosticList diagnostics;
  std::size_t point = SIZE_MAX;
};

// These have no destructors, since a host's exit handlers run after those and may still make a failing call.
thread_local LastFailure* last_failure = nullptr;
thread_local bool out_of_memory = false;

void replace_last_failure(LastFailure* failure) noexcept { delete std::exchange(last_failure, failure); }

struct ThreadEnd {
  ~ThreadEnd() { replace_last_failure(nullptr); }
};

deckfn_status record_lack_of_memory() noexcept {
  replace_last_failure(nullptr);
  out_of_memory = true;
  return DECKFN_ERROR_MEMORY;
}

deckfn_status record_bug(const char* what) {
  return record_failure(DECKFN_ERROR_INTERNAL,
                        {ir::diagnose(ir::Severity::error, {}, fmt::format("a bug in deckfn: {}", what))});
}

}  // namespace

deckfn_status status_of(ir::Fault fault) {
  switch (fault) {
    case ir::Fault::deck: return DECKFN_ERROR_DECK;
    case ir::Fault::argument: return DECKFN_ERROR_ARGUMENT;
    case ir::Fault::request: return DECKFN_ERROR_REQUEST;
    case ir::Fault::file: return DECKFN_ERROR_FILE;
    case ir::Fault::unsupported: return DECKFN_ERROR_UNSUPPORTED;
    case ir::Fault::forbidden: return DECKFN_ERROR_FORBIDDEN;
    default: return DECKFN_ERROR_INTERNAL;
  }
}

deckfn_status record_failure(deckfn_status status, std::vector<ir::Diagnostic> diagnostics,
                             std::size_t point) {
  thread_local const ThreadEnd frees_it;
  replace_last_failure(
      new LastFailure{ir::render(diagnostics), DiagnosticList(std::move(diagnostics)), point});
  out_of_memory = false;
  return status;
}

deckfn_status record_exception() noexcept {
  try {
    try {
      throw;
    } catch (const ir::Error& error) {
      return record_failure(status_of(error.fault()), error.diagnostics());
    } catch (const std::bad_alloc&) {
      return record_lack_of_memory();
    } catch (const std::exception& error) {
      return record_bug(error.what());
    } catch (...) {
      return record_bug("an unknown exception");
    }
  } catch (...) {
    return record_lack_of_memory();
  }
}

}  // namespace deckfn::runtime

using deckfn::runtime::last_failure;

const char* deckfn_last_error() {
  if (deckfn::runtime::out_of_memory) return "error: there is not enough memory";
  return last_failure ? last_failure->text.c_str() : "";
}
deckfn_diagnostics deckfn_last_diagnostics() {
  return last_failure ? last_failure->diagnostics.get() : deckfn::runtime::DiagnosticList::none();
}
size_t deckfn_last_error_index() { return last_failure ? last_failure->point : SIZE_MAX; }
const char* deckfn_version() { return DECKFN_VERSION_STRING; }
void deckfn_free(void* memory) { std::free(memory); }

deckfn_status deckfn_set_last_error(deckfn_status status, const char* message) {
  using namespace deckfn;
  const deckfn_status call = runtime::guarded([&] {
    if (status == DECKFN_OK) ir::fail(ir::Fault::argument, "DECKFN_OK is not a failure");
    runtime::record_failure(
        status, {ir::diagnose(ir::Severity::error, {}, runtime::required_text(message, "message"))});
  });
  return call == DECKFN_OK ? status : call;
}
