#pragma once

#include <optional>
#include <vector>

#include "frontend/fourc/uses/problem.h"
#include "frontend/fourc/uses/rules.h"
#include "frontend/shared/survey.h"

namespace deckfn::frontend::fourc::uses {

/// The nodes of a condition.
struct NodeSet {
  /// The section that lists them.
  std::string_view topology;
  long long number = 0;

  auto operator<=>(const NodeSet&) const = default;
};

/// One id in a deck, with what its rule asks of the function there.
struct Site {
  /// An argument such as `p#` stands for p1, p2 and so on.
  Use use;
  const Rule* rule = nullptr;
  /// The last component that is read.
  std::size_t component = 0;
  std::optional<NodeSet> nodes = {};
  /// Whether the condition multiplies the function by a VAL of 0.
  bool has_zero_factor = false;
  bool legacy = false;
};

/// Applies the rules to a section. Throws if that cannot be read.
void find_sites(const Section& section, const Problem& problem, std::vector<Site>& sites);

}  // namespace deckfn::frontend::fourc::uses
