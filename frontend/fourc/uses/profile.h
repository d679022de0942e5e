#pragma once

#include <string>
#include <vector>

#include "frontend/fourc/uses/problem.h"
#include "frontend/shared/survey.h"

namespace deckfn::frontend::fourc::uses {

/// What the checks need of a function's text, beyond its graph.
struct Profile {
  /// Whether it has the keyword FUNCTION, which served for space and time as well as for time.
  bool has_old_keyword = false;
  std::vector<std::string> constants;
};

/// Also remarks on what deckfn takes and today's 4C does not, and on the faults of 4C's own that `run` meets.
[[nodiscard]] Profile profile_of(const Section& function, const Run* run, Findings& findings);

}  // namespace deckfn::frontend::fourc::uses
