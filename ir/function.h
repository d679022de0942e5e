#pragma once

#include <string>
#include <vector>

#include "ir/graph.h"
#include "ir/support/source.h"
#include "ir/value.h"

namespace deckfn::ir {

/// A domain check. A point at which `holds` is 0 fails the call, whichever outputs were asked for.
struct Check {
  NodeId holds = 0;
  std::string message;
  Place place;

  bool operator==(const Check&) const = default;
};

struct Function {
  std::string name;
  std::vector<std::string> inputs;
  Graph graph;
  std::vector<NodeId> outputs;
  std::vector<Check> checks;
  /// Whether a single component answers for any number of them.
  bool repeats_component = false;

  /// Adds an input, whose name must be new.
  Value add_input(std::string input_name);
  void add_output(Value value);
  /// A check inside a branch must also hold wherever the branch is not taken.
  void require(Value holds, std::string message, const Span& span = {});

  /// The outputs, then the checks.
  [[nodiscard]] std::vector<NodeId> roots() const;
};

/// Which nodes `roots` depend on, themselves included.
[[nodiscard]] std::vector<bool> reachable(const Graph& graph, std::span<const NodeId> roots);

/// Which inputs the outputs and checks depend on.
[[nodiscard]] std::vector<bool> used_inputs(const Function& function);

}  // namespace deckfn::ir
