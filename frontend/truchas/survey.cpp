#include "frontend/truchas/survey.h"

#include <algorithm>
#include <unordered_map>

#include "frontend/truchas/functions.h"
#include "frontend/truchas/needs.h"
#include "frontend/truchas/uses.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::truchas {
namespace {

class UseChecker {
 public:
  UseChecker(const Outline& outline, Findings& findings) : outline_(outline), findings_(findings) {}

  void check(const UseSite& site) {
    // Reading a TOOLHEAD checks its function.
    if (!site.is_read || site.use.user == keyword_of(GroupKind::toolhead)) return;
    const Use& use = site.use;
    const std::span<const Group* const> same = outline_.named(GroupKind::function, use.function);
    if (same.empty()) return report_missing(site);
    if (!site.rule) return;
    const auto found = std::ranges::find(same, site.rule->kind, &Group::kind);
    const Group& group = found == same.end() ? *same[0] : **found;
    const auto report = [&](std::string_view fault) {
      const Definition definition{group.title(), group.header, {}};
      findings_.report(ir::Severity::error, use, fmt::format("{} in {} {}", use.key, use.user, fault),
                       &definition);
    };
    const std::string name = ir::quote(group.name);
    if (found == same.end())
      return report(fmt::format("needs a {}, but {} is a {}", keyword_of(site.rule->kind), name,
                                keyword_of(group.kind)));

    const std::optional<Needs>& needs = needs_for(group);
    if (!needs) return;
    if (const std::string fault = misfit(*needs, site); !fault.empty()) report(fault);
    // `prepare` gives any other function a form that suits its use.
    if (!needs->is_native) return;
    if (site.rule->handling == Handling::integrates && !needs->unintegrable.empty()) {
      report(
          fmt::format("is integrated in closed form, so it must be a linear table, or a polynomial in one "
                      "variable without 1/T, but {} is {}",
                      name, needs->unintegrable));
    }
    if (site.rule->handling == Handling::scales && !needs->unscalable.empty())
      report(fmt::format("is multiplied by the density, so it must be a polynomial or a table, but {} is {}",
                         name, needs->unscalable));
  }

 private:
  void report_missing(const UseSite& site) {
    try {
      static_cast<void>(
          outline_.resolve(site.rule ? site.rule->kind : GroupKind::function, site.use.function, {}));
    } catch (const ir::Error& error) {
      findings_.report(ir::Severity::error, site.use,
                       ir::printable(fmt::format("{} in {}: {}", site.use.key, site.use.user,
                                                 error.diagnostics()[0].message)),
                       nullptr);
    }
  }

  const std::optional<Needs>& needs_for(const Group& group) {
    const auto [known, is_new] = needs_.try_emplace(&group);
    std::optional<Needs>& needs = known->second;
    ir::Diagnostics ignored;
    if (is_new)
      ignored.attempt(
          [&] { needs = needs_of(lower_function(group, outline_, {}, ignored), group, outline_); });
    return needs;
  }

  const Outline& outline_;
  Findings& findings_;
  std::unordered_map<const Group*, std::optional<Needs>> needs_;
};

}  // namespace

Survey survey(const Deck& deck, const Outline& outline, const SurveyRequest& request) {
  UseSites found = find_uses(outline.source());
  Findings findings;
  UseChecker checker(outline, findings);
  Survey result{{}, found.run, {}};
  for (std::size_t i = 0; i < found.sites.size(); ++i) {
    request.progress(static_cast<double>(i) / static_cast<double>(found.sites.size()));
    if (request.checks) checker.check(found.sites[i]);
    if (found.sites[i].is_read) result.uses.push_back(std::move(found.sites[i].use));
  }
  if (request.reports_unused) findings.warn_of_unused(deck, result.uses);
  result.diagnostics = std::move(findings).take();
  return result;
}

}  // namespace deckfn::frontend::truchas
