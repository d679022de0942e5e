#pragma once

#include <vector>

#include "ir/function.h"
#include "ir/support/diagnostic.h"
#include "ir/support/limits.h"

namespace deckfn::codegen {

enum class Entry : std::uint8_t {
  batch,
  /// A batch entry that also has a short path for a count of `element_points`.
  element,
  point,
  /// A point entry that calls nothing, and so needs the least guarding. On a target with quiet arithmetic it
  /// needs none, unless the host flushes to zero.
  quiet,
};

/// The Gauss points of a hexahedron, or its nodes: what a solver asks for most often after one point.
inline constexpr unsigned element_points = 8;

[[nodiscard]] constexpr bool takes_batches(Entry entry) {
  return entry == Entry::batch || entry == Entry::element;
}

/// One function to generate, for any back end. Its inputs and outputs are those of the entry, in order.
struct KernelSpec {
  /// Optimised for the arithmetic of the target that it will be compiled for.
  ir::Function function;
  /// Which of the entry's inputs vary by point. Any further inputs of the function are parameters: uniform
  /// values that lie in an array of their own.
  std::vector<bool> varying;

  [[nodiscard]] std::size_t parameter_count() const { return function.inputs.size() - varying.size(); }
  /// For all of the function's inputs.
  [[nodiscard]] std::vector<bool> varying_inputs() const {
    std::vector<bool> all = varying;
    all.resize(function.inputs.size());
    return all;
  }
};

/// Past this many uniform values a kernel computes them again for each pass, since they live on the stack.
inline constexpr std::size_t most_uniform_values = 2048;

/// It is an error if a kernel would hold so many values on the caller's stack.
inline void require_room_for(std::size_t held) {
  if (held > limits::live_values)
    ir::fail(ir::Fault::deck, "the function holds more than the limit of {} values at one time",
             limits::live_values);
}

}  // namespace deckfn::codegen
