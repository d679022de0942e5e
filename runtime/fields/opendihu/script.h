#pragma once

#include <string>

#include "ir/support/diagnostic.h"
#include "runtime/core/options.h"
#include "runtime/fields/cpython/protocol.h"
#include "runtime/fields/opendihu/setup.h"

namespace deckfn::opendihu {

/// A settings script that has run, and whose objects stay alive in CPython.
class Script {
 public:
  Script(const std::string& path, const Setup& setup, runtime::Options options);
  Script(const Script&) = delete;
  Script& operator=(const Script&) = delete;
  ~Script();

  /// The script's dict `config`.
  [[nodiscard]] const cpython::Reply& config() const { return config_; }
  /// Throws if the request fails.
  cpython::Reply ask(const cpython::Request& request) const;  // NOLINT(modernize-use-nodiscard)

  [[nodiscard]] ir::Span span_of(const cpython::Reply& reply) const;
  /// What a failed or raising request says, with Python's traceback as a note.
  [[nodiscard]] std::vector<ir::Diagnostic> complaint(const cpython::Reply& reply) const;
  /// The same on all ranks of a run, and most likely another for any other run.
  [[nodiscard]] std::size_t fingerprint() const { return fingerprint_; }

  void warn(const ir::Span& span, std::string message);
  [[nodiscard]] const std::vector<ir::Diagnostic>& warnings() const { return warnings_; }

 private:
  /// Compiled callbacks use these for as long as the script lives.
  runtime::Options options_;
  ir::SourcePtr source_;
  std::size_t fingerprint_ = 0;
  const cpython::Server* server_ = nullptr;
  cpython::Reply config_;
  std::vector<ir::Diagnostic> warnings_;
};

}  // namespace deckfn::opendihu
