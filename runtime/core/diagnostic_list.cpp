#include "runtime/core/diagnostic_list.h"

#include <set>

namespace deckfn::runtime {

DiagnosticList::DiagnosticList(std::vector<ir::Diagnostic> diagnostics)
    : diagnostics_(std::move(diagnostics)) {
  texts_.reserve(diagnostics_.size());
  views_.reserve(diagnostics_.size());
  for (const ir::Diagnostic& diagnostic : diagnostics_) {
    texts_.push_back(diagnostic.render());
    views_.push_back({static_cast<deckfn_severity>(diagnostic.severity), diagnostic.message.c_str(),
                      diagnostic.file.c_str(), diagnostic.line, diagnostic.column, texts_.back().c_str()});
    pointers_.push_back(&views_.back());
  }
  pointers_.push_back(nullptr);
}

void DiagnosticList::add(const std::vector<ir::Diagnostic>& more) {
  std::vector<ir::Diagnostic> all = diagnostics_;
  std::set<std::string> known(texts_.begin(), texts_.end());
  for (const ir::Diagnostic& diagnostic : more) {
    if (known.insert(diagnostic.render()).second) all.push_back(diagnostic);
  }
  *this = DiagnosticList(std::move(all));
}

deckfn_diagnostics DiagnosticList::none() {
  static const deckfn_diagnostic* const end = nullptr;
  return &end;
}

}  // namespace deckfn::runtime
