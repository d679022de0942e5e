#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "codegen/kernel_abi.h"
#include "ir/function.h"
#include "ir/interpreter.h"

/// From a function to the shape of its code, for any back end:
///
///     KernelSpec ─► checks joined to one status ─► uniform and varying nodes ─► stages and slots ─► Plan
namespace deckfn::codegen {

enum class Entry : std::uint8_t { batch, point };

/// One function to generate. Its inputs and outputs are those of the entry, in order.
struct KernelSpec {
  /// Optimised for the arithmetic of the instruction set that it will be compiled for.
  ir::Function function;
  /// Which inputs vary by point. A point entry ignores it.
  std::vector<bool> varying;
  Entry entry = Entry::batch;
  std::string symbol = "deckfn_kernel";
};

/// How many points a pass of the loop takes: `parts` vectors of `width`, whose instructions alternate so
/// that their dependency chains overlap.
struct Shape {
  static constexpr unsigned most_parts = 4;

  unsigned width = 1;
  unsigned parts = 1;

  [[nodiscard]] unsigned lanes() const { return width * parts; }
};

using Stage = std::vector<ir::NodeId>;

/// The decisions about a kernel that need no LLVM. None of them changes a result's bits.
struct Plan {
  static constexpr std::uint32_t no_slot = ~0U;

  ir::Graph graph;
  std::vector<ir::NodeId> outputs;
  /// One more than the number of the first check that fails, or 0.
  ir::NodeId status = 0;
  std::vector<bool> varying_inputs;
  std::vector<bool> varying;
  /// For a lookup, the next one at the same index in a table of the same size.
  std::unordered_map<ir::NodeId, ir::NodeId> next_column;
  /// The loop that takes any layout, any number of points and every rare path has one vector in a pass.
  Shape shape;
  /// With more than one part, a wide loop comes first. It takes only whole passes of arrays that are
  /// contiguous or interleaved, and has no rare path: one test a pass hands any trouble to the other loop.
  Shape wide_shape;
  /// Whether each maths function is one routine that is called, to keep a large kernel's code small.
  bool outlines_maths = false;
  /// How many divisions by a uniform value to do with multiplications. Each adds a rare path.
  std::size_t multiplied_divisions = 0;

  /// The nodes in order. LLVM's time grows faster than a function does, so a large graph is `staged`: each
  /// stage is a routine of its own, and values pass between stages through slots on the stack.
  std::vector<Stage> uniform_stages;
  std::vector<Stage> varying_stages;
  bool staged = false;
  std::vector<std::uint32_t> slot;
  std::uint32_t uniform_slots = 0;
  std::uint32_t varying_slots = 0;
};

[[nodiscard]] Plan make_plan(const KernelSpec& spec, const Target& target);

}  // namespace deckfn::codegen
