#include "frontend/fourc/uses/node_checks.h"

#include "frontend/fourc/keywords.h"

namespace deckfn::frontend::fourc::uses {

NodeChecks::NodeChecks(const Problem& problem) : problem_(problem) {
  // Statics asks for no value before its first step.
  if (!problem.is_static) times_.push_back(problem.run ? problem.run->start : 0);
  if (const auto& run = problem.run)
    times_.insert(times_.end(), run->times.begin(),
                  run->is_adaptive ? run->times.begin() + 1 : run->times.end());
}

void NodeChecks::add(const Site& site, const Definition& definition, const Lowered& lowered) {
  static constexpr std::array<double, 1> time_zero = {0};
  const Moment moment = site.rule->moment;
  const std::span<const double> times = moment == Moment::start ? std::span<const double>(time_zero) : times_;
  const std::size_t count = lowered.function.outputs.size();
  const std::size_t last = std::min(site.component, count - 1);
  // 4C's own derivatives of a built-in function are mostly placeholders.
  const bool moves = moment == Moment::motion && problem_.has_inertia && lowered.kind == keyword::space_time;
  for (std::size_t component = site.rule->components == Components::position ? last : 0;
       component <= last && !times.empty(); ++component) {
    const auto [known, is_new] = doubts_.try_emplace({&definition, component, moment});
    std::optional<Doubt>& doubt = known->second;
    // A derivative may be past the limit on operations.
    if (is_new) {
      ir::Diagnostics().attempt([&] {
        Probe probe(lowered.function, component, moves ? 2 : 0);
        if (!probe.is_finite_anywhere(times))
          doubt = Doubt{std::move(probe), &definition, times,
                        count > 1 ? std::optional(component) : std::nullopt};
      });
    }
    if (!doubt) continue;
    if (!doubt->probe.depends_on_space()) {
      doubt->sites[std::nullopt].push_back(&site);
    } else if (site.nodes) {
      doubt->sites[site.nodes].push_back(&site);
    }
  }
}

void NodeChecks::report(const Doubt& doubt, const NotFinite& fault, const Site& site, Findings& findings) {
  constexpr std::array orders = {"", "the first time derivative of ", "the second time derivative of "};
  const auto [x, y, z] = fault.node.position;
  findings.report(ir::Severity::warning, site.use,
                  fmt::format("{}{}{} is not finite{} at t = {:.12g}: it is {}{}", orders[fault.order],
                              doubt.component ? fmt::format("component {} of ", *doubt.component) : "",
                              doubt.definition->name,
                              doubt.probe.depends_on_space()
                                  ? fmt::format(" at node {} ({}, {}, {})", fault.node.id, x, y, z)
                                  : "",
                              fault.time, std::isnan(fault.value) ? "NaN" : fmt::format("{}", fault.value),
                              fault.order > 0 ? ", and structural dynamics needs it" : ""),
                  doubt.definition);
}

void NodeChecks::run(const Contents& contents, Findings& findings,
                     const std::function<void(double)>& progress) {
  std::erase_if(doubts_, [](const auto& entry) { return !entry.second; });
  std::set<NodeSet> sets;
  double searches = 0;
  for (const auto& [key, doubt] : doubts_) {
    for (const auto& [set, sites] : doubt->sites) {
      if (set) sets.insert(*set);
      ++searches;
    }
  }
  constexpr double share_of_reading = 0.4;
  const MeshNodes mesh(contents, sets, [&](double done) { progress(share_of_reading * done); });

  // Every node is searched at the first time. The later ones share a fraction of a second's work.
  constexpr double operations_for_later = 1e7;
  double searched = 0;
  double spare = 0;
  for (const auto& [key, doubt] : doubts_) {
    for (const auto& [set, sites] : doubt->sites) {
      std::vector<MeshNode> nodes = set ? mesh.of(*set) : std::vector<MeshNode>(1);
      double passed = 0;
      Probe::Effort all{
          HUGE_VAL, [&](std::size_t count) {
            passed += static_cast<double>(count) / static_cast<double>(nodes.size());
            progress(share_of_reading + ((1 - share_of_reading) * (searched + passed) / searches));
          }};
      Probe::Effort some{spare + (operations_for_later / searches)};
      auto fault = doubt->probe.search(nodes, doubt->times.first(1), all);
      if (!fault && doubt->probe.depends_on_time())
        fault = doubt->probe.search(nodes, doubt->times.subspan(1), some);
      spare = std::max(some.left, 0.0);
      ++searched;
      for (std::size_t i = 0; fault && i < sites.size(); ++i) report(*doubt, *fault, *sites[i], findings);
    }
  }
}

}  // namespace deckfn::frontend::fourc::uses
