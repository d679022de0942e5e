#include "runtime/core/errors.h"

deckfn_status deckfn_set_last_error(deckfn_status status, const char* message) {
  using namespace deckfn;
  const deckfn_status call = runtime::guarded([&] {
    if (status == DECKFN_OK) ir::fail(ir::Fault::argument, "DECKFN_OK is not a failure");
    runtime::record_failure(
        status, {ir::diagnose(ir::Severity::error, {}, runtime::required_text(message, "message"))});
  });
  return call == DECKFN_OK ? status : call;
}
