#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "tests/support/handles.h"

/// What a host does with deckfn, recorded so that it can be compared between two states of that host.
/// Nothing here computes with doubles, so it runs under any traps.
namespace deckfn::testing {

struct Sample {
  /// Its extension tells the dialect.
  std::string file;
  std::string text;
  std::string function;
  /// Only the first varies.
  std::string inputs;

  [[nodiscard]] Deck open(const Options& options = {}) const { return Deck::of_text(text, file, options); }
  [[nodiscard]] Kernel compile() const { return open().compile(function, inputs); }
};

/// A function in each dialect whose constants and values overflow, underflow, divide by zero, are invalid and
/// need rounding.
[[nodiscard]] const std::vector<Sample>& samples();

/// A line for each result, with doubles as their bits.
using Transcript = std::vector<std::string>;

/// The kernel at awkward values of its first input.
[[nodiscard]] Transcript batch_values(const Kernel& kernel);
/// The same through the point function, between deckfn_enter and deckfn_leave.
[[nodiscard]] Transcript point_values(const Kernel& kernel);
/// The same at enough points for several threads.
[[nodiscard]] Transcript parallel_values(const Kernel& kernel);

/// Describes, dumps, compiles, differentiates and evaluates the sample, and breaks it too.
[[nodiscard]] Transcript exercise(const Sample& sample);
/// Every sample, an emitted image, and a settings script where the build can run one.
[[nodiscard]] Transcript exercise_all();

/// The bytes of the deck's image for this CPU.
[[nodiscard]] std::string emitted_bytes(const Deck& deck);

/// Has a compiled callback, and two fields of three dofs.
inline constexpr const char* settings_script = R"(import math
def wave(n_dofs, n_nodes, step, time, values, dofs, extra):
    for i, dof in enumerate(dofs):
        values[i] = math.sin(0.1 * dof + time) + 1e-310 / 3 + min(1e308 * (dof + 9), 0.7)
config = {"PrescribedValues": {"nElements": [2], "physicalExtent": [0.3], "endTime": 0.2, "timeStepWidth": 0.1,
          "fieldVariables1": [{"name": "a", "callback": wave}, {"name": "b", "callback": None}],
          "slotNames": ["a"]}}
)";

}  // namespace deckfn::testing
