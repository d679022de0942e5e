#include "ir/support/diagnostic.h"

#include <array>

#include "ir/support/limits.h"
#include "ir/support/spelling.h"

namespace deckfn::ir {

std::string Diagnostic::render() const {
  constexpr std::array labels = {"error", "warning", "note"};
  std::string text = printable(Place{file, line, column}.text());
  text +=
      fmt::format("{}{}: {}", text.empty() ? "" : ": ", labels[static_cast<std::size_t>(severity)], message);
  return excerpt.empty() ? text : text + "\n" + excerpt;
}

Diagnostic diagnose(Severity severity, const Span& span, std::string message) {
  return {severity,    std::move(message), span.source ? span.source->path() : "",
          span.line(), span.column(),      span.excerpt()};
}

std::string render(const std::vector<Diagnostic>& diagnostics) {
  std::string text;
  for (const Diagnostic& diagnostic : diagnostics)
    text.append(text.empty() ? "" : "\n").append(diagnostic.render());
  return text;
}

Error::Error(Fault fault, std::vector<Diagnostic> diagnostics)
    : fault_(fault), diagnostics_(std::move(diagnostics)), text_(render(diagnostics_)) {}

Error::Error(Fault fault, const Span& span, std::string message)
    : Error(fault, {diagnose(Severity::error, span, std::move(message))}) {}

Error& Error::note(const Span& span, std::string message) {
  diagnostics_.push_back(diagnose(Severity::note, span, std::move(message)));
  text_ = render(diagnostics_);
  return *this;
}

Error& Error::locate(const Span& span) {
  for (Diagnostic& diagnostic : diagnostics_) {
    if (diagnostic.severity == Severity::error && diagnostic.file.empty()) {
      diagnostic = diagnose(Severity::error, span, diagnostic.message);
    }
  }
  text_ = render(diagnostics_);
  return *this;
}

Error& Error::concerning(std::string_view subject) {
  const std::string prefix = printable(subject) + ": ";
  for (Diagnostic& diagnostic : diagnostics_) {
    if (diagnostic.severity == Severity::error && !diagnostic.message.starts_with(prefix)) {
      diagnostic.message.insert(0, prefix);
    }
  }
  text_ = render(diagnostics_);
  return *this;
}

void Diagnostics::keep(const Error& error) {
  if (errors_.empty()) fault_ = error.fault();
  errors_.insert(errors_.end(), error.diagnostics().begin(), error.diagnostics().end());
  if (errors_.size() >= limits::errors_per_function) raise();
}

void Diagnostics::raise() {
  if (!errors_.empty()) throw Error(fault_, std::exchange(errors_, {}));
}

}  // namespace deckfn::ir
