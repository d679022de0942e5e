#include <alloca.h>

#include <algorithm>

#include "codegen/tape/tape.h"

namespace deckfn::codegen::tape {
namespace {

/// A deckfn_input or deckfn_output.
struct Strided {
  double* data;
  std::ptrdiff_t stride;

  [[nodiscard]] double& operator[](std::size_t point) const {
    return data[static_cast<std::ptrdiff_t>(point) * stride];
  }
};

/// In doubles: half of a first-level cache.
constexpr std::size_t block_budget = 2048;
constexpr std::size_t longest_block = 256;
/// Lanes past the end hold a value that sends no function down a rare path.
constexpr double idle_lane = 0.5;

Strided array_of(const void* list, std::size_t index) {
  Strided array{};
  __builtin_memcpy(&array, static_cast<const char*>(list) + (index * sizeof array), sizeof array);
  return array;
}

/// A section that is not hoisted may load a uniform input, whose stride means nothing.
Strided input_of(const Tape& tape, const void* inputs, std::size_t input) {
  const Strided array = array_of(inputs, input);
  return {array.data, tape.varying_inputs[input] ? array.stride : 0};
}

void copy_points(Strided from, Strided to, std::size_t count) {
  if (from.stride == 1 && to.stride == 1) {
    std::copy_n(from.data, count, to.data);
  } else {
    for (std::size_t i = 0; i < count; ++i) to[i] = from[i];
  }
}

/// One more than the number of the first check that fails, or 0.
std::uint32_t failed_check(const Tape& tape, const double* slots) {
  for (std::size_t k = 0; k < tape.checks.size(); ++k) {
    if (slots[tape.checks[k]] == 0) return static_cast<std::uint32_t>(k + 1);
  }
  return 0;
}

BatchOutcome run_point_by_point(const Tape& tape, const BoundExternal* externals, double* slots,
                                std::size_t count, const void* inputs, const void* outputs) {
  for (std::size_t point = 0; point < count; ++point) {
    for (const auto [input, slot] : tape.varying.loads) slots[slot] = input_of(tape, inputs, input)[point];
    tape.run_point(tape.varying.steps, slots, externals);
    if (const std::uint32_t check = failed_check(tape, slots)) return {check, 0, point};
    for (std::size_t k = 0; k < tape.outputs.size(); ++k)
      array_of(outputs, k)[point] = slots[tape.outputs[k]];
  }
  return {};
}

/// Nothing of a block is stored unless all of its points pass.
BatchOutcome run_blocks(const Tape& tape, const BoundExternal* externals, double* uniform, std::size_t count,
                        const void* inputs, const void* outputs) {
  const auto in_vectors = [&](std::size_t points) {
    return (points + tape.width - 1) & ~std::size_t{tape.width - 1};
  };
  const std::size_t held = std::max<std::size_t>(tape.slot_count - tape.uniform_slots, 1);
  const std::size_t size =
      in_vectors(std::clamp<std::size_t>(block_budget / held, 1, std::min(longest_block, count)));
  Block block{uniform, tape.uniform_slots,
              static_cast<double*>(__builtin_alloca_with_align(held * size * sizeof(double), 512)), size, 0};
  const auto slot_array = [&](Slot slot) {
    return slot < tape.uniform_slots ? Strided{uniform + slot, 0} : Strided{block.at(slot), 1};
  };

  for (std::size_t first = 0; first < count; first += size) {
    block.count = std::min(size, count - first);
    for (const auto [input, slot] : tape.varying.loads) {
      const Strided array = input_of(tape, inputs, input);
      copy_points({&array[first], array.stride}, {block.at(slot), 1}, block.count);
      std::fill(block.at(slot) + block.count, block.at(slot) + in_vectors(block.count), idle_lane);
    }
    tape.run_block(tape.varying.steps, block, externals);

    BatchOutcome outcome{0, static_cast<std::uint32_t>(block.count), 0};
    for (std::size_t k = 0; k < tape.checks.size(); ++k) {
      const Strided holds = slot_array(tape.checks[k]);
      for (std::uint32_t lane = 0; lane < (holds.stride == 0 ? std::min(outcome.lane, 1U) : outcome.lane);
           ++lane) {
        if (holds[lane] == 0) outcome = {static_cast<std::uint32_t>(k + 1), lane, first + lane};
      }
    }
    if (outcome.failed_check != 0) return outcome;
    for (std::size_t k = 0; k < tape.outputs.size(); ++k) {
      const Strided array = array_of(outputs, k);
      copy_points(slot_array(tape.outputs[k]), {&array[first], array.stride}, block.count);
    }
  }
  return {};
}

bool takes_vectors(const Tape& tape, std::size_t count) { return count > 1 && tape.width > 1; }

}  // namespace

BatchOutcome run_batch(const Tape& tape, const BoundExternal* externals, std::size_t count,
                       const void* inputs, const void* outputs) {
  const std::size_t size = takes_vectors(tape, count) ? tape.uniform_slots : tape.slot_count;
  auto* slots = static_cast<double*>(alloca((size + 1) * sizeof(double)));
  for (const auto [input, slot] : tape.uniform.loads) slots[slot] = array_of(inputs, input)[0];
  tape.run_point(tape.uniform.steps, slots, externals);
  return run_prepared(tape, externals, slots, count, inputs, outputs);
}

void prepare(const Tape& tape, const BoundExternal* externals, double* slots, const double* inputs) {
  for (const auto [input, slot] : tape.uniform.loads) slots[slot] = inputs[input];
  tape.run_point(tape.uniform.steps, slots, externals);
}

int run_point(const Tape& tape, const BoundExternal* externals, double* slots, const double* inputs,
              double* outputs) {
  for (const auto [input, slot] : tape.varying.loads) slots[slot] = inputs[input];
  tape.run_point(tape.varying.steps, slots, externals);
  if (failed_check(tape, slots) != 0) return point_failed;
  for (const Slot slot : tape.outputs) *outputs++ = slots[slot];
  return 0;
}

BatchOutcome run_prepared(const Tape& tape, const BoundExternal* externals, double* slots, std::size_t count,
                          const void* inputs, const void* outputs) {
  return (takes_vectors(tape, count) ? run_blocks : run_point_by_point)(tape, externals, slots, count, inputs,
                                                                        outputs);
}

}  // namespace deckfn::codegen::tape
