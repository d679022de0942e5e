#include "tools/cli/console.h"

#include <cerrno>
#include <cstdio>
#include <system_error>

namespace deckfn::cli {
namespace {

[[noreturn]] void cannot_write() {
  // A reader that has seen enough, such as `head`, needs no message.
  throw Failure(
      exit_bad_input,
      errno == EPIPE ? "" : "error: cannot write the output: " + std::generic_category().message(errno));
}

}  // namespace

void wrong_call(std::string_view message) {
  throw Failure(exit_wrong_call, "error: " + std::string(message));
}

void require_ok(deckfn_status status) {
  if (status != DECKFN_OK)
    throw Failure(status == DECKFN_ERROR_ARGUMENT ? exit_wrong_call : exit_bad_input, deckfn_last_error());
}

void print_result(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size()) cannot_write();
}

void flush_results() {
  if (std::fflush(stdout) != 0) cannot_write();
}

void print_message(std::string_view text) {
  std::fwrite(text.data(), 1, text.size(), stderr);
  std::fputc('\n', stderr);
}

void print_messages(deckfn_diagnostics diagnostics) {
  for (; *diagnostics; ++diagnostics) print_message((*diagnostics)->text);
}

}  // namespace deckfn::cli
