#pragma once

#include <vector>

#include "codegen/spec.h"
#include "codegen/tape/step.h"

/// The back end that needs no compiler. It is ready in microseconds, and gives the bits of LLVM's code.
///
///     KernelSpec ─► record ─► steps on numbered slots ─► the uniform steps once, on doubles
///                                                     ─► the others for each block of points, on vectors
///
/// The slots are on the stack, and one is used again once its last reader has run. A block is as long as lets
/// them stay in the first-level cache, so that the cost of choosing a step is spread over many points.
namespace deckfn::codegen::tape {

struct Section {
  struct Load {
    std::size_t input;
    Slot slot;
  };
  /// The inputs that it copies to slots first.
  std::vector<Load> loads;
  std::vector<Step> steps;
};

/// It points into its function's tables.
struct Tape {
  Section uniform;
  Section varying;
  /// The parameters have the first slots.
  std::size_t parameter_count = 0;
  Slot uniform_slots = 0;
  Slot slot_count = 0;
  std::vector<Slot> outputs;
  std::vector<Slot> checks;
  std::vector<bool> varying_inputs;
  unsigned width = 1;
  RunPoint* run_point = nullptr;
  RunBlock* run_block = nullptr;
};

[[nodiscard]] Tape record(const KernelSpec& spec, const Target& target);

/// As a BatchEntry, for a tape without parameters.
BatchOutcome run_batch(const Tape& tape, const BoundExternal* externals, std::size_t count,
                       const void* inputs, const void* outputs);

// For a caller that keeps `slots`, which has `slot_count` doubles, from call to call.

/// Runs the uniform section.
void prepare(const Tape& tape, const BoundExternal* externals, double* slots, const double* inputs);
/// As a PointEntry, after `prepare`.
int run_point(const Tape& tape, const BoundExternal* externals, double* slots, const double* inputs,
              double* outputs);
/// As a BatchEntry, after `prepare`.
BatchOutcome run_prepared(const Tape& tape, const BoundExternal* externals, double* slots, std::size_t count,
                          const void* inputs, const void* outputs);

}  // namespace deckfn::codegen::tape
