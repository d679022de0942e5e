#pragma once

#include <utility>

#include "codegen/tape/vectors.h"
#include "ir/walk.h"

/// Runs steps on one target's vectors. Each operation gets a routine of its own from ir::evaluate_node.
namespace deckfn::codegen::tape {

/// The back end for one vector of one step. Its nodes 0, 1 and 2 are the operands.
template <class Isa>
struct StepBackend {
  using Machine = Vectors<Isa>;
  using Result = typename Machine::Real;

  const Step& step;
  std::array<const double*, 3> operands;
  Machine vectors = {};

  Machine& machine() { return vectors; }
  [[nodiscard]] Result real(ir::NodeId k) const { return Machine::load(operands[k]); }
  [[nodiscard]] auto truth(ir::NodeId k) const { return real(k) != 0.0; }
  [[nodiscard]] std::optional<double> constant(ir::NodeId /*k*/) const {
    return step.has_exponent ? std::optional(step.number) : std::nullopt;
  }
  [[gnu::always_inline]] Result apply(const ir::Node& node, Result a, Result b, Result c) {
    return ir::math::compute(vectors, node.op, a, b, c);
  }

  [[nodiscard]] Result search(const ir::Node& node, ir::NodeId /*id*/) const {
    const auto passes = [&](auto knot, auto x) {
      return node.op == ir::Op::count_below ? knot < x : knot <= x;
    };
    if (step.index <= 2 * Machine::width + 4) {
      Result count = 0.0;
      for (std::size_t i = 0; i < step.index; ++i)
        count = count + Result(passes(Result(step.table[i]), real(0)));
      return count;
    }
    // The lanes halve side by side and without a branch, so that their loads overlap.
    std::array<std::size_t, Machine::width> first{};
    for (std::size_t left = step.index; left > 1; left -= left / 2) {
      for (std::size_t i = 0; i < first.size(); ++i)
        first[i] += left / 2 * passes(step.table[first[i] + (left / 2) - 1], operands[0][i]);
    }
    std::size_t lane = 0;
    const auto finish = [&](double x) {
      const std::size_t at = first[lane++];
      return static_cast<double>(static_cast<std::uint32_t>(at + passes(step.table[at], x)));
    };
    return Machine::each_lane(finish, real(0));
  }

  Result look_up(const ir::Node& /*node*/, ir::NodeId /*id*/) {
    const Result index =
        ir::math::at_most(vectors, Machine::select(real(0) > 0.0, real(0), 0.0), step.index - 1.0);
    return Machine::each_lane([&](double at) { return step.table[static_cast<int>(at)]; }, index);
  }

  /// A tape has steps of its own for these.
  [[nodiscard]] Result input(const ir::Node& /*node*/, ir::NodeId /*id*/) const { return {}; }
  [[nodiscard]] Result call(const ir::Node& /*node*/, ir::NodeId /*id*/) const { return {}; }

  template <ir::Op op>
  [[gnu::always_inline]] Result evaluate() {
    if constexpr (op == ir::Op::constant) {
      return step.number;
    } else if constexpr (op == ir::Op::argument || op == ir::Op::callee) {
      return real(0);
    } else {
      return ir::evaluate_node(*this, {op, {0, 1, 2}}, 0);
    }
  }
};

template <class Isa, ir::Op op>
struct PointStep {
  static void run(const Step& step, double* slots) {
    StepBackend<Isa> backend{step,
                             {slots + step.operand[0], slots + step.operand[1], slots + step.operand[2]}};
    slots[step.result] = backend.template evaluate<op>().lanes;
  }
};

template <class Isa, ir::Op op>
struct BlockStep {
  static void run(const Step& step, const Block& block) {
    using Machine = Vectors<Isa>;
    constexpr std::size_t arity = op == ir::Op::argument ? 1 : ir::info(op).arity;
    // A uniform operand is one vector that is read again and again.
    std::array<typename Machine::Real, 3> splats;
    std::array<std::size_t, 3> advance{};
    const Step own = step;
    StepBackend<Isa> backend{own, {}};
#pragma GCC unroll 3
    for (std::size_t k = 0; k < arity; ++k) {
      const bool is_uniform = own.operand[k] < block.uniform_slots;
      if (is_uniform) splats[k] = block.uniform[own.operand[k]];
      backend.operands[k] =
          is_uniform ? reinterpret_cast<const double*>(&splats[k]) : block.at(own.operand[k]);
      advance[k] = is_uniform ? 0 : Machine::width;
    }
    for (double *result = block.at(own.result), *end = result + block.count; result < end;
         result += Machine::width) {
      Machine::store(backend.template evaluate<op>(), result);
#pragma GCC unroll 3
      for (std::size_t k = 0; k < arity; ++k) backend.operands[k] += advance[k];
    }
  }
};

template <template <class, ir::Op> class Routine, class Isa>
inline constexpr auto routines = []<std::size_t... ops>(std::index_sequence<ops...>) {
  return std::array{&Routine<Isa, static_cast<ir::Op>(ops)>::run...};
}(std::make_index_sequence<ir::op_table.size()>());

template <class Isa>
void run_point(std::span<const Step> steps, double* slots, const BoundExternal* externals) {
  for (const Step& step : steps) {
    // Most steps are one of the first few, and a call would take longer than they do.
    if (step.op == ir::Op::mul) {
      PointStep<Isa, ir::Op::mul>::run(step, slots);
    } else if (step.op == ir::Op::add) {
      PointStep<Isa, ir::Op::add>::run(step, slots);
    } else if (step.op == ir::Op::sub) {
      PointStep<Isa, ir::Op::sub>::run(step, slots);
    } else if (step.op != ir::Op::callee) {
      routines<PointStep, Isa>[static_cast<std::size_t>(step.op)](step, slots);
    } else {
      externals[step.index].call(externals[step.index].state, 1, slots + step.result,
                                 slots + step.result + step.operand[0], 1);
    }
  }
}

template <class Isa>
void run_block(std::span<const Step> steps, const Block& block, const BoundExternal* externals) {
  for (const Step& step : steps) {
    if (step.op != ir::Op::callee) {
      routines<BlockStep, Isa>[static_cast<std::size_t>(step.op)](step, block);
    } else {
      externals[step.index].call(externals[step.index].state, block.count, block.at(step.result),
                                 block.at(step.result + step.operand[0]), block.size);
    }
  }
}

}  // namespace deckfn::codegen::tape
