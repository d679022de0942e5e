#pragma once

#include <unordered_map>
#include <vector>

#include "codegen/kernel_abi.h"
#include "codegen/spec.h"

/// From a function to the shape of its code, for any back end:
///
///     KernelSpec ─► checks joined to one status ─► uniform and varying nodes ─► stages and slots ─► Plan
namespace deckfn::codegen {

/// How many points a pass of the loop takes: `parts` vectors of `width`, whose instructions alternate so
/// that their dependency chains overlap.
struct Shape {
  static constexpr unsigned most_parts = 6;

  unsigned width = 1;
  unsigned parts = 1;

  [[nodiscard]] unsigned lanes() const { return width * parts; }
};

using Stage = std::vector<ir::NodeId>;

struct PlanSection {
  /// The nodes in order. LLVM's time grows faster than a function does, so a large section is `staged`: each
  /// stage is a routine of its own, and values pass between stages through slots on the stack.
  std::vector<Stage> stages;
  bool staged = false;
  std::uint32_t slots = 0;
  /// Whether each maths function is one routine that is called, to keep the code small.
  bool outlines_maths = false;
};

/// The decisions about a kernel that need no LLVM. None of them changes a result's bits.
struct Plan {
  static constexpr std::uint32_t no_slot = ~0U;
  static constexpr ir::NodeId no_guard = ~0U;

  ir::Graph graph;
  std::vector<ir::NodeId> outputs;
  /// One more than the number of the first check that fails, or 0.
  ir::NodeId status = 0;
  std::vector<bool> varying_inputs;
  std::vector<bool> varying;
  /// The inputs from this one on are parameters.
  std::size_t first_parameter = 0;
  /// For the last link of each call, the results that are needed.
  std::unordered_map<ir::NodeId, std::vector<ir::NodeId>> results_of;
  /// The loop that takes any layout, any number of points and every rare path has one vector in a pass.
  Shape shape;
  /// With more than one part, a wide loop comes first. It takes only whole passes of arrays that are
  /// contiguous or interleaved, and has no rare path: one test a pass hands any trouble to the other loop.
  Shape wide_shape;

  /// The uniform nodes, and the varying ones.
  PlanSection once;
  PlanSection each_pass;
  std::vector<std::uint32_t> slot;
  /// A uniform test. Where it is false, nothing needs the node's value.
  std::vector<ir::NodeId> guard;

  [[nodiscard]] const PlanSection& section_of(ir::NodeId id) const { return varying[id] ? each_pass : once; }
};

/// For a batch, or else for one point.
[[nodiscard]] Plan make_plan(const KernelSpec& spec, const Target& target, bool batch);

/// Roughly how many instructions a node takes, with maths functions inline or else `outlined`.
[[nodiscard]] std::size_t size_of(const ir::Graph& graph, const ir::Node& node, bool outlined);

}  // namespace deckfn::codegen
