#include "frontend/shared/survey.h"

#include <algorithm>
#include <iterator>
#include <tuple>

#include "frontend/shared/deck.h"
#include "ir/support/limits.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend {
namespace {

/// `text` must fit `pattern` and then `rest`.
bool fits_both(std::string_view pattern, std::string_view rest, std::string_view text) {
  for (; !pattern.empty() && pattern[0] != '*' && pattern[0] != '('; pattern.remove_prefix(1)) {
    if (!text.starts_with(pattern[0])) return false;
    text.remove_prefix(1);
  }
  if (pattern.empty()) return rest.empty() ? text.empty() : fits_both(rest, {}, text);
  if (pattern[0] == '*') {
    for (std::size_t skipped = 0; skipped <= text.size(); ++skipped) {
      if (fits_both(pattern.substr(1), rest, text.substr(skipped))) return true;
    }
    return false;
  }
  const std::size_t close = pattern.find(')');
  for (std::size_t begin = 1, end = 0; begin <= close; begin = end + 1) {
    end = pattern.find_first_of("|)", begin);
    if (fits_both(pattern.substr(begin, end - begin), pattern.substr(close + 1), text)) return true;
  }
  return false;
}

}  // namespace

bool Findings::admits(const std::string& subject, std::string& message) {
  const std::size_t count = ++counts_[subject];
  if (count == limits::errors_per_function) message += " (any more like this are not shown)";
  return count <= limits::errors_per_function;
}

void Findings::report(ir::Severity severity, const Use& use, std::string message,
                      const Definition* function) {
  // A list such as [7, 7, 7] has one fault.
  const std::string line = fmt::format("{}:{}:{}", use.span.source->path(), use.span.line(), message);
  if (!seen_.insert(line).second) return;
  if (severity == ir::Severity::note) return remark(use.function, use.span, std::move(message));
  if (!admits(fmt::format("{} {}", static_cast<int>(severity), use.function), message)) return;
  faults_.push_back({ir::diagnose(severity, use.span, std::move(message))});
  if (function) {
    faults_.back().push_back(ir::diagnose(ir::Severity::note, function->span,
                                          fmt::format("{} is defined here", ir::printable(function->name))));
  }
}

void Findings::remark(const std::string& subject, const ir::Span& span, std::string message) {
  if (admits(subject, message))
    remarks_.push_back(ir::diagnose(ir::Severity::note, span, std::move(message)));
}

void Findings::warn_of_unused(const Deck& deck, const std::vector<Use>& uses) {
  std::unordered_set<std::string_view> used;
  for (const Use& use : uses) used.insert(use.function);
  for (const Definition& definition : deck.definitions) {
    if (used.contains(definition.name)) continue;
    faults_.push_back({ir::diagnose(ir::Severity::warning, definition.span,
                                    fmt::format("{} is unused, as far as deckfn knows the solver's keys",
                                                ir::printable(definition.name)))});
  }
}

std::vector<ir::Diagnostic> Findings::take() && {
  std::ranges::sort(faults_, {}, [](const std::vector<ir::Diagnostic>& fault) {
    return std::tie(fault[0].file, fault[0].line, fault[0].column, fault[0].message);
  });
  for (std::vector<ir::Diagnostic>& fault : faults_) std::ranges::move(fault, std::back_inserter(remarks_));
  return std::move(remarks_);
}

std::optional<Lowered> lower_if_sound(const Definition& definition) {
  try {
    Lowering lowering;
    return lower(definition, lowering);
  } catch (const ir::Error&) {
    return {};
  }
}

bool fits(std::string_view pattern, std::string_view text) {
  // No name of a solver's is as long, and several stars would take long over it.
  constexpr std::size_t longest = 200;
  return pattern == "*" || (text.size() <= longest && fits_both(pattern, {}, text));
}

}  // namespace deckfn::frontend
