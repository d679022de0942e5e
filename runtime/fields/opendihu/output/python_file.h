#pragma once

#include "runtime/fields/opendihu/output/snapshot.h"

namespace deckfn::opendihu {

struct PythonFileStyle {
  /// A pickle, and not JSON.
  bool binary = false;
  bool only_nodal_values = true;
};

/// What OpenDiHu's `PythonFile` writer gives for one rank's share of one part of the mesh.
[[nodiscard]] std::string python_file(const Snapshot& snapshot, std::size_t part, int rank, Stamp stamp,
                                      PythonFileStyle style);

}  // namespace deckfn::opendihu
