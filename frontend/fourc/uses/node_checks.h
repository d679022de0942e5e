#pragma once

#include <map>
#include <tuple>

#include "frontend/fourc/uses/probe.h"
#include "frontend/shared/deck.h"

namespace deckfn::frontend::fourc::uses {

/// Looks for values that are not finite at the nodes of conditions. It gathers the conditions first, so that
/// the mesh is read once, and not at all if no function can fail on it.
class NodeChecks {
 public:
  explicit NodeChecks(const Problem& problem);

  /// `site` and `definition` must last until `run`.
  void add(const Site& site, const Definition& definition, const Lowered& lowered);
  void run(const Contents& contents, Findings& findings, const std::function<void(double)>& progress);

 private:
  /// A probe that bounds alone could not clear, with the conditions that have it.
  struct Doubt {
    Probe probe;
    const Definition* definition = nullptr;
    std::span<const double> times;
    /// Named only for a function that has several.
    std::optional<std::size_t> component;
    /// By their nodes. A probe that does not depend on space needs none.
    std::map<std::optional<NodeSet>, std::vector<const Site*>> sites = {};
  };

  static void report(const Doubt& doubt, const NotFinite& fault, const Site& site, Findings& findings);

  const Problem& problem_;
  std::vector<double> times_;
  /// By function, component and moment.
  std::map<std::tuple<const Definition*, std::size_t, Moment>, std::optional<Doubt>> doubts_;
};

}  // namespace deckfn::frontend::fourc::uses
