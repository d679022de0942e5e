#pragma once

#include <deckfn.h>

#include <stdexcept>
#include <string>
#include <string_view>

namespace deckfn::cli {

inline constexpr int exit_bad_input = 1;
inline constexpr int exit_wrong_call = 2;

/// Ends the run with `exit_code`, after printing the message if there is one.
struct Failure : std::runtime_error {
  Failure(int code, const std::string& message) : std::runtime_error(message), exit_code(code) {}

  int exit_code;
};

[[noreturn]] void wrong_call(std::string_view message);

/// Turns a failed ABI call into a Failure.
void require_ok(deckfn_status status);

/// Writes a result to stdout. A full disk or a closed pipe is a Failure.
void print_result(std::string_view text);
void flush_results();

/// Writes a line to stderr.
void print_message(std::string_view text);
void print_messages(deckfn_diagnostics diagnostics);

}  // namespace deckfn::cli
