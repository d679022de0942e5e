#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <random>

#include "ir/function.h"

namespace deckfn::testing {

inline const std::vector<double> special_numbers = {0.0,
                                                    -0.0,
                                                    1,
                                                    -1,
                                                    2,
                                                    -2,
                                                    0.5,
                                                    -0.5,
                                                    3,
                                                    -3,
                                                    4,
                                                    5,
                                                    7,
                                                    1.5,
                                                    1.7,
                                                    -2.5,
                                                    0.1,
                                                    std::numbers::pi,
                                                    1e-300,
                                                    -1e-310,
                                                    5e-324,
                                                    1e22,
                                                    709.9,
                                                    -745.2,
                                                    0x1p52 + 1,
                                                    1e308,
                                                    -1e308,
                                                    std::numeric_limits<double>::infinity(),
                                                    -std::numeric_limits<double>::infinity(),
                                                    std::numeric_limits<double>::quiet_NaN()};

/// Seeded choices of numbers and operations.
class Dice {
 public:
  explicit Dice(unsigned seed) : generator_(seed) {}

  std::size_t below(std::size_t count) { return generator_() % count; }
  double between(double from, double to) {
    return from + ((to - from) * static_cast<double>(generator_() >> 11) * 0x1p-53);
  }
  double any_bits() { return std::bit_cast<double>(generator_()); }
  double number() { return below(3) == 0 ? special_numbers[below(special_numbers.size())] : between(-4, 4); }

  /// An operation on reals, with arithmetic more often than the rest.
  ir::Op operation() {
    const auto first = static_cast<std::size_t>(ir::Op::add);
    const auto last = static_cast<std::size_t>(below(2) == 0 ? ir::Op::neg : ir::Op::hypot);
    return static_cast<ir::Op>(first + below(last - first + 1));
  }

 private:
  std::mt19937_64 generator_;
};

/// The sign of a NaN is left open, and copysign would show it.
inline ir::Value apply_deterministic(ir::Op op, ir::Value a, ir::Value b, ir::Value c) {
  return apply(op, a, op == ir::Op::copysign ? select(equal(b, b), b, 1) : b, c);
}

/// A function of x, y and t with `size` random operations, of which every `spacing`th is an output.
inline ir::Function random_function(unsigned seed, std::size_t size, std::size_t spacing) {
  Dice dice(seed);
  ir::Function function;
  function.name = "f";
  std::vector<ir::Value> values = {function.add_input("x"), function.add_input("y"), function.add_input("t")};
  const auto operand = [&]() -> ir::Value {
    if (dice.below(6) == 0) return {function.graph, function.graph.constant(dice.number())};
    return values[dice.below(4) == 0
                      ? dice.below(3)
                      : values.size() - 1 - dice.below(std::min<std::size_t>(values.size(), 9))];
  };
  for (std::size_t i = 1; i <= size; ++i) {
    const std::array operands = {operand(), operand(), operand()};
    if (dice.below(15) == 0) {
      ir::Table table(1 + dice.below(40));
      for (double& entry : table) entry = dice.between(-4, 4);
      std::ranges::sort(table);
      values.push_back(std::array{ir::count_below, ir::count_up_to, ir::lookup}[dice.below(3)](
          function.graph, table, operands[0]));
    } else {
      values.push_back(apply_deterministic(dice.operation(), operands[0], operands[1], operands[2]));
    }
    if (i % spacing == 0) function.add_output(values.back());
  }
  return function;
}

}  // namespace deckfn::testing
