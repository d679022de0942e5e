#pragma once

#include <deckfn.h>

#include <string>
#include <vector>

#include "ir/support/diagnostic.h"

namespace deckfn::runtime {

/// Diagnostics in the form that the C ABI hands out.
class DiagnosticList {
 public:
  DiagnosticList() = default;
  explicit DiagnosticList(std::vector<ir::Diagnostic> diagnostics);
  DiagnosticList(DiagnosticList&&) = default;
  DiagnosticList& operator=(DiagnosticList&&) = default;

  /// Adds those that it does not have yet.
  void add(const std::vector<ir::Diagnostic>& more);

  [[nodiscard]] deckfn_diagnostics get() const { return pointers_.empty() ? none() : pointers_.data(); }
  [[nodiscard]] static deckfn_diagnostics none();

 private:
  std::vector<ir::Diagnostic> diagnostics_;
  std::vector<std::string> texts_;
  std::vector<deckfn_diagnostic> views_;
  std::vector<const deckfn_diagnostic*> pointers_;
};

}  // namespace deckfn::runtime
