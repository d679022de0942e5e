#pragma once

#include <fmt/core.h>

#include <cstdint>
#include <exception>
#include <string>
#include <utility>
#include <vector>

#include "ir/support/source.h"

/// How a fault reaches the user:
///
///     Source ─► Span ─► fail ─► Error, with a Diagnostic for each place ─► a status of the C ABI
namespace deckfn::ir {

enum class Severity : std::uint8_t { error, warning, note };

struct Diagnostic {
  Severity severity = Severity::error;
  std::string message;
  std::string file = {};
  /// From 1; 0 where the fault is not on any line.
  std::size_t line = 0;
  std::size_t column = 0;
  std::string excerpt = {};

  /// `file:line:column: error: message`, then the source line and a caret.
  [[nodiscard]] std::string render() const;
};

[[nodiscard]] Diagnostic diagnose(Severity severity, const Span& span, std::string message);
[[nodiscard]] std::string render(const std::vector<Diagnostic>& diagnostics);

/// Whose fault an Error is. The C ABI has a status for each.
enum class Fault : std::uint8_t {
  deck,         ///< what a file says
  argument,     ///< the caller broke the interface's rules
  request,      ///< the deck has no such function, input or component
  file,         ///< a file cannot be read or written
  unsupported,  ///< this build, CPU or function cannot do that
  forbidden,    ///< the deck would run code, and an option says no
  internal,     ///< a bug in deckfn
};

/// The one exception that deckfn throws. It stops at the C ABI.
class Error : public std::exception {
 public:
  Error(Fault fault, std::vector<Diagnostic> diagnostics);
  Error(Fault fault, const Span& span, std::string message);

  Error& note(const Span& span, std::string message);
  /// Gives a place to the errors that have none.
  Error& locate(const Span& span);
  /// Starts each error's message with `subject: `, unless it already does.
  Error& concerning(std::string_view subject);

  [[nodiscard]] Fault fault() const { return fault_; }
  [[nodiscard]] const std::vector<Diagnostic>& diagnostics() const { return diagnostics_; }
  [[nodiscard]] const char* what() const noexcept override { return text_.c_str(); }

 private:
  Fault fault_;
  std::vector<Diagnostic> diagnostics_;
  std::string text_;
};

/// Reports a fault in the deck at `span`.
template <class... Args>
[[noreturn]] void fail(const Span& span, fmt::format_string<Args...> format, Args&&... args) {
  throw Error(Fault::deck, span, fmt::format(format, std::forward<Args>(args)...));
}

/// Reports a fault that has no place in a file.
template <class... Args>
[[noreturn]] void fail(Fault fault, fmt::format_string<Args...> format, Args&&... args) {
  throw Error(fault, {}, fmt::format(format, std::forward<Args>(args)...));
}

/// Reports a fault of a file as a whole.
[[noreturn]] inline void fail_in(const std::string& file, Fault fault, std::string message) {
  throw Error(fault, {{Severity::error, std::move(message), file}});
}

/// Asserts an invariant of deckfn's own. A broken one fails the call with DECKFN_ERROR_INTERNAL.
inline void ensure(bool holds, const char* otherwise) {
  if (!holds) fail(Fault::internal, "a bug in deckfn: {}", otherwise);
}

/// Gathers warnings, and the errors of steps that do not depend on one another.
class Diagnostics {
 public:
  template <class... Args>
  void warn(const Span& span, fmt::format_string<Args...> format, Args&&... args) {
    warnings_.push_back(diagnose(Severity::warning, span, fmt::format(format, std::forward<Args>(args)...)));
  }

  /// Runs `step`. If it fails, keeps its errors for `raise` and returns false.
  template <class Step>
  bool attempt(Step&& step) {
    try {
      std::forward<Step>(step)();
      return true;
    } catch (const Error& error) {
      keep(error);
      return false;
    }
  }

  /// Throws the kept errors as one, if there are any.
  void raise();

  [[nodiscard]] const std::vector<Diagnostic>& warnings() const { return warnings_; }

 private:
  void keep(const Error& error);

  std::vector<Diagnostic> warnings_;
  std::vector<Diagnostic> errors_;
  Fault fault_ = Fault::deck;
};

}  // namespace deckfn::ir
