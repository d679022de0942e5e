#include "frontend/fourc/uses/survey.h"

#include "frontend/fourc/uses/checks.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::fourc::uses {

Survey survey(const Deck& deck, std::span<const DeckFile> files, const SurveyRequest& request) {
  const Contents contents(files);
  const Problem problem = read_problem(contents);
  Findings findings;
  std::vector<Site> sites;
  bool has_all = true;
  for (const Section& section : contents.sections()) {
    if (section.alias.source && request.checks)
      findings.remark("alias", section.alias,
                      "today's 4C does not resolve a YAML alias; write the value out");
    if (function_number(section.name)) continue;
    try {
      find_sites(section, problem, sites);
    } catch (const ir::Error& error) {
      // A template's placeholders are no fault.
      if (!section.bytes.empty() && ir::lower_case(section.bytes).find("func") == std::string::npos) continue;
      has_all = false;
      findings.remark("unread", section.span,
                      fmt::format("the uses in {} are not read: {}", ir::quote(section.name),
                                  error.diagnostics()[0].message));
    }
  }
  if (request.checks) check_sites(deck, contents, problem, sites, request, findings);

  Survey result;
  for (Site& site : sites) {
    if (request.reports_unused && site.has_zero_factor)
      findings.report(ir::Severity::note, site.use,
                      fmt::format("{} has no effect here, because its VAL is 0", site.use.function), nullptr);
    result.uses.push_back(std::move(site.use));
  }
  if (request.reports_unused && has_all) findings.warn_of_unused(deck, result.uses);
  if (problem.run) result.run = {problem.run->start, problem.run->times.back()};
  result.diagnostics = std::move(findings).take();
  return result;
}

}  // namespace deckfn::frontend::fourc::uses
