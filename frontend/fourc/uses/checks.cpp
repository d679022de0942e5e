#include "frontend/fourc/uses/checks.h"

#include <algorithm>
#include <climits>
#include <unordered_map>
#include <utility>

#include "frontend/fourc/keywords.h"
#include "frontend/fourc/named/catalogue.h"
#include "frontend/fourc/uses/node_checks.h"
#include "frontend/fourc/uses/probe.h"
#include "frontend/fourc/uses/profile.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::fourc::uses {
namespace {

using ir::Severity;

struct KindOfFunction {
  Kind kind = Kind::space_time;
  /// False where 4C's source for it was not read.
  bool is_sure = true;
};

KindOfFunction kind_of(std::string_view word) {
  if (word == keyword::time) return {Kind::time};
  if (word == keyword::arrhenius) return {Kind::time, false};
  if (word == keyword::free_names) return {Kind::named_inputs};
  if (word == keyword::polynomial || word == keyword::spline) return {Kind::scalar};
  const named::Keyword* built_in = named::keyword_named(word);
  return built_in && built_in->family == named::porous_family ? KindOfFunction{Kind::named_inputs, false}
                                                              : KindOfFunction{};
}

std::string_view words_for(Kind kind) {
  switch (kind) {
    case Kind::space_time: return "a function of space and time, such as a SYMBOLIC_FUNCTION_OF_SPACE_TIME";
    case Kind::time: return "a function of time, such as a SYMBOLIC_FUNCTION_OF_TIME";
    case Kind::named_inputs: return "a function of named inputs, such as a VARFUNCTION";
    default: return "a function of one scalar: a FASTPOLYNOMIAL or a CUBIC_SPLINE_FROM_CSV";
  }
}

bool supplies(const Use& use, std::string_view name) {
  const std::size_t digits = name.find_last_not_of("0123456789") + 1;
  const std::string series =
      digits < name.size() && name[digits] != '0' ? fmt::format("{}#", name.substr(0, digits)) : "";
  return std::ranges::any_of(use.arguments,
                             [&](const std::string& given) { return given == name || given == series; });
}

std::string user_of(const Use& use) { return ir::printable(fmt::format("{} in {}", use.key, use.user)); }

/// Holds the sites of one function against it.
class FunctionChecker {
 public:
  FunctionChecker(const Definition& definition, const Lowered& lowered, const Profile& profile,
                  const Problem& problem, Findings& findings)
      : definition_(definition),
        lowered_(lowered),
        profile_(profile),
        problem_(problem),
        findings_(findings) {}

  /// Returns whether 4C gets as far as evaluating the function.
  bool check(const Site& site, Severity severity, bool checks_kinds) {
    const Rule& rule = *site.rule;
    const KindOfFunction own = kind_of(lowered_.kind);
    if (rule.kind == Kind::any) return false;
    if (own.kind != rule.kind && checks_kinds) {
      report(own.is_sure ? severity : Severity::warning, site,
             fmt::format("{} needs {}, but {} is {} {}", user_of(site.use), words_for(rule.kind),
                         definition_.name, lowered_.kind.starts_with('A') ? "an" : "a", lowered_.kind));
      return false;
    }
    if (rule.kind == Kind::space_time && !has_components(site, severity)) return false;
    if (lowered_.kind == keyword::free_names && rule.kind == Kind::named_inputs) check_names(site);
    if (own.kind != Kind::space_time && own.kind != Kind::time) return false;
    if (rule.at_nodes && lowered_.kind == keyword::space_time && problem_.dimension == 2 && !site.legacy &&
        used()[2]) {
      report(Severity::warning, site,
             fmt::format("{} reads z, which today's 4C does not supply in a problem with DIM 2",
                         definition_.name));
    }
    check_times(site);
    return own.kind == Kind::space_time;
  }

 private:
  void report(Severity severity, const Site& site, std::string message) {
    findings_.report(severity, site.use, std::move(message), &definition_);
  }

  const std::vector<bool>& used() {
    if (!used_) used_ = ir::used_inputs(lowered_.function);
    return *used_;
  }

  bool has_components(const Site& site, Severity severity) {
    const std::size_t count = lowered_.function.outputs.size();
    if (site.rule->components == Components::exactly_three) {
      if (count == 3) return true;
      report(severity, site,
             fmt::format("{} needs exactly 3 components, but {} has {}", user_of(site.use), definition_.name,
                         count));
      return false;
    }
    if (count == 1 || site.component < count) return true;
    // Some of the built-in functions answer for components that they lack.
    report(lowered_.kind == keyword::space_time ? severity : Severity::warning, site,
           fmt::format("{} reads component {}, but {} has only the components 0 to {}", user_of(site.use),
                       site.component, definition_.name, count - 1));
    return false;
  }

  void check_names(const Site& site) {
    const Use& use = site.use;
    if (use.arguments.empty()) return;
    std::string supplied = ir::join(use.arguments);
    for (std::size_t at = 0; (at = supplied.find('#')) != std::string::npos;) supplied.replace(at, 1, "<n>");
    for (const std::string& name : lowered_.function.inputs) {
      if (supplies(use, name)) continue;
      report(Severity::warning, site,
             fmt::format("{} reads {}, but {} supplies only {}{}", definition_.name, ir::quote(name),
                         user_of(use), supplied, name.size() > 2 ? ir::suggestion(name, use.arguments) : ""));
    }
    for (const std::string& name : profile_.constants) {
      if (fits("(x|y|z|t)", name) || std::ranges::find(use.arguments, name) == use.arguments.end()) continue;
      report(Severity::warning, site,
             fmt::format("{} has a constant {}, which 4C refuses because {} supplies that name",
                         definition_.name, ir::quote(name), user_of(use)));
    }
  }

  /// A restart may start at any time, so a table that starts late gets only a note.
  [[nodiscard]] std::pair<Severity, std::string> judge_run(const Run& run) const {
    const auto at = [&](double time) {
      return fmt::format("t = {}, but in {} {}", time, definition_.name,
                         coverage_->fault_at(time).value_or(""));
    };
    const std::span<const double> times = run.times;
    const auto first = coverage_->first(times, true);
    const auto& extent = lowered_.extent;
    const bool may_follow_restart = extent && times.back() < extent->from && extent->from < run.limit;
    if (!first && !may_follow_restart)
      return {Severity::warning, "the run's first step is at " + at(times[0])};
    if (const auto gap = first ? coverage_->first(times.subspan(*first), false) : std::nullopt) {
      const double time = times[*first + *gap];
      const bool by_rounding = !coverage_->fault_at(time - (1e-9 * std::abs(time)));
      return {
          Severity::warning,
          fmt::format("the run reaches {}{}", at(time),
                      by_rounding ? "; 4C adds up its steps with rounding, so let the table end later" : "")};
    }
    if (first == 0U) return {};
    return {Severity::note,
            fmt::format("only a restart can run this: the first step is at {}", at(times[0]))};
  }

  void check_times(const Site& site) {
    const Moment moment = site.rule->moment;
    if (moment == Moment::unknown || lowered_.function.checks.empty()) return;
    if (!coverage_) coverage_.emplace(lowered_.function);
    const auto report_at = [&](double time, Severity severity, std::string_view when) {
      if (const auto fault = coverage_->fault_at(time))
        report(severity, site,
               fmt::format("{} at t = {}, but in {} {}", when, time, definition_.name, *fault));
    };
    if (moment == Moment::start) return report_at(0, Severity::warning, "4C sets the initial field");
    if (moment == Moment::setup_and_steps)
      report_at(-1, Severity::note, "some versions of 4C set up a local system");
    if (!problem_.run || problem_.run->is_adaptive) return;
    if (!verdict_) verdict_ = judge_run(*problem_.run);
    if (!verdict_->second.empty()) report(verdict_->first, site, verdict_->second);
  }

  const Definition& definition_;
  const Lowered& lowered_;
  const Profile& profile_;
  const Problem& problem_;
  Findings& findings_;
  std::optional<std::vector<bool>> used_;
  std::optional<Coverage> coverage_;
  std::optional<std::pair<Severity, std::string>> verdict_;
};

Severity severity_of(const Rule& rule, const Problem& problem) {
  const bool is_sure =
      rule.evidence == Evidence::source || (rule.evidence == Evidence::solid_source && problem.may_be_solid);
  return is_sure ? Severity::error : Severity::warning;
}

void report_missing(const Deck& deck, const Site& site, Severity severity, Findings& findings) {
  const std::size_t count = deck.definitions.size();
  std::string why =
      count == 0 ? "the deck has no functions" : fmt::format("the deck's functions end at FUNCT{}", count);
  if (site.use.function.find('-') != std::string::npos) why = "here only 0 means no function";
  try {
    deck.explain_missing(site.use.function);
  } catch (const ir::Error& error) {
    const ir::Diagnostic& cause = error.diagnostics()[0];
    why = fmt::format("see {}:{}: {}", ir::printable(cause.file), cause.line, cause.message);
  }
  findings.report(
      severity, site.use,
      fmt::format("{} names {}, which does not exist; {}", user_of(site.use), site.use.function, why),
      nullptr);
}

using SitesByFunction = std::unordered_map<std::string_view, std::vector<const Site*>>;

std::unordered_map<std::string, Profile> read_profiles(const Contents& contents, const Problem& problem,
                                                       const SitesByFunction& sites, Findings& findings) {
  std::unordered_map<std::string, Profile> profiles;
  for (const Section& section : contents.sections()) {
    if (!function_number(section.name)) continue;
    const auto own = sites.find(section.name);
    const bool has_time = own == sites.end() || std::ranges::any_of(own->second, [](const Site* site) {
                            return site->rule->moment >= Moment::steps;
                          });
    const bool meets_run = has_time && problem.run && !problem.run->is_adaptive;
    profiles[section.name] = profile_of(section, meets_run ? &*problem.run : nullptr, findings);
  }
  return profiles;
}

}  // namespace

void check_sites(const Deck& deck, const Contents& contents, const Problem& problem,
                 std::span<const Site> sites, const SurveyRequest& request, Findings& findings) {
  SitesByFunction by_function;
  for (const Site& site : sites) {
    if (site.rule->evidence == Evidence::mention) continue;
    by_function[site.use.function].push_back(&site);
    if (std::cmp_greater(function_number(site.use.function).value_or(LLONG_MAX), deck.definitions.size()))
      report_missing(deck, site, severity_of(*site.rule, problem), findings);
  }
  auto profiles = read_profiles(contents, problem, by_function, findings);
  const bool checks_kinds =
      std::ranges::none_of(profiles, [](const auto& entry) { return entry.second.has_old_keyword; });

  constexpr double share_of_functions = 0.2;
  NodeChecks node_checks(problem);
  for (std::size_t i = 0; i < deck.definitions.size(); ++i) {
    const Definition& definition = deck.definitions[i];
    const std::vector<const Site*>& own = by_function[definition.name];
    const std::optional<Lowered> lowered = own.empty() ? std::nullopt : lower_if_sound(definition);
    if (!lowered) continue;
    request.progress(share_of_functions * static_cast<double>(i) /
                     static_cast<double>(deck.definitions.size()));
    FunctionChecker checker(definition, *lowered, profiles[definition.name], problem, findings);
    for (const Site* site : own) {
      if (checker.check(*site, severity_of(*site->rule, problem), checks_kinds) && site->rule->at_nodes)
        node_checks.add(*site, definition, *lowered);
    }
  }
  node_checks.run(contents, findings, [&](double done) {
    request.progress(share_of_functions + ((1 - share_of_functions) * done));
  });
}

}  // namespace deckfn::frontend::fourc::uses
