#pragma once

#include <optional>
#include <string>
#include <vector>

#include "frontend/fourc/uses/contents.h"

namespace deckfn::frontend::fourc::uses {

/// The times of a run, as 4C's sum of steps gives them.
struct Run {
  double start = 0;
  /// After each step, and not empty. Of a long run an even choice, with the first and the last.
  std::vector<double> times;
  /// MAXTIME.
  double limit = 0;
  /// Then the steps are only those that the run starts with.
  bool is_adaptive = false;
};

/// What a deck says of its problem as a whole.
struct Problem {
  /// Empty if the deck does not say.
  std::string type;
  std::size_t dimension = 3;
  /// Whether it is a structure, or may be, and its elements are not all beams or shells.
  bool may_be_solid = true;
  /// How many dofs a node has at most, where that is known.
  std::optional<std::size_t> most_dofs;
  bool is_static = false;
  /// Whether its Dirichlet conditions also give velocities and accelerations.
  bool has_inertia = false;
  std::optional<Run> run;
};

[[nodiscard]] Problem read_problem(const Contents& contents);

}  // namespace deckfn::frontend::fourc::uses
