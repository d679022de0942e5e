#include "tests/portable/corpus.h"

#include <cstring>
#include <numeric>

#include "ir/math/functions.h"
#include "ir/math/scalar.h"
#include "ir/optimize.h"
#include "ir/text.h"
#include "tests/ir/random_graph.h"

namespace deckfn::testing {
namespace {

using ir::Op;

constexpr double not_stored = 1234;

/// Four outputs to a function, and two inputs, so that both can be interleaved.
void add_each_operation(std::vector<ir::Function>& functions) {
  std::size_t count = 0;
  const auto add = [&](auto make) {
    if (count++ % 4 == 0) functions.emplace_back().inputs = {"x", "y"};
    ir::Graph& graph = functions.back().graph;
    functions.back().add_output(make(ir::Value(graph, graph.input(0)), ir::Value(graph, graph.input(1))));
  };
  for (auto op = static_cast<int>(Op::add); op <= static_cast<int>(Op::hypot); ++op)
    add([&](ir::Value x, ir::Value y) { return apply_deterministic(static_cast<Op>(op), x, y, x - y); });
  for (const double exponent : {-0.5, 1.5, 7.0, -12.0, 0.3, 100.5})
    add([&](ir::Value x, ir::Value) { return pow(x, exponent); });
  // This is -0, but not as one instruction of AArch64.
  add([](ir::Value x, ir::Value y) { return -apply(Op::fma, x, 1.0 + (y - y), -x); });
  // Each of these changes if a compiler fuses it.
  add([](ir::Value x, ir::Value y) { return x * x - y * y; });
  add([](ir::Value x, ir::Value y) { return (x + x) - y; });
  add([](ir::Value x, ir::Value y) { return x / 2.0 + y; });
}

ir::Function tables_and_a_check(Dice& dice) {
  ir::Function function;
  const std::array inputs = {function.add_input("x"), function.add_input("y"), function.add_input("t"),
                             function.add_input("w")};
  for (const std::size_t size : {1U, 2U, 7U, 8U, 15U, 300U}) {
    ir::Table knots(size);
    for (double& knot : knots) knot = std::round(8 * dice.between(-4, 4)) / 8;
    std::ranges::sort(knots);
    ir::Table values(size + 1);
    for (double& value : values) value = dice.between(0, 1);
    function.add_output(lookup(function.graph, values, count_below(function.graph, knots, inputs[size % 4])));
    function.add_output(count_up_to(function.graph, knots, inputs[0]) +
                        lookup(function.graph, values, inputs[3]));
  }
  function.require(not_equal(inputs[3], 7), "w is 7");
  return function;
}

/// Notes a result of libm that is neither exact by definition nor a special value.
struct NotingMachine : ir::math::Scalar {
  NotingMachine() : Scalar(true) {}

  double libm(Op op, double a, double b = 0, double c = 0) {
    const double value = Scalar::libm(op, a, b, c);
    rounded = rounded || (op != Op::fmod && std::isfinite(value) && value != 0);
    return value;
  }

  bool rounded = false;
};

/// For each node, whether its value at the point depends on how libm rounds.
std::vector<bool> left_to_libm(ir::Function function, std::span<const double> point) {
  function.checks.clear();
  function.outputs.resize(function.graph.size());
  std::iota(function.outputs.begin(), function.outputs.end(), 0);
  const Numbers values = ir::interpret(function, point, ir::Arithmetic::fused).outputs;
  std::vector<bool> left(values.size());
  for (ir::NodeId id = 0; id < values.size(); ++id) {
    const ir::Node& node = function.graph[id];
    NotingMachine machine;
    if (ir::info(node.op).kind == ir::OpKind::inlined)
      ir::math::compute(machine, node.op, values[node.operand[0]], values[node.operand[1]], 0.0);
    left[id] =
        machine.rounded || std::ranges::any_of(node.operands(), [&](ir::NodeId read) { return left[read]; });
  }
  return left;
}

}  // namespace

Corpus::Corpus() {
  Dice dice(22);
  add_each_operation(functions_);
  functions_.push_back(tables_and_a_check(dice));
  for (unsigned seed = 0; seed < 9; ++seed)
    functions_.push_back(random_function(seed, 8 + (seed % 3 * 4), 4));
  functions_.push_back(random_function(34, 20, 4));
  functions_.push_back(random_function(100, 250, 5));
  std::string deck;
  std::string list;
  for (std::size_t i = 0; i < functions_.size(); ++i) {
    ir::Function& function = functions_[i];
    function.name = "f" + std::to_string(i);
    function = ir::optimize(function, ir::Arithmetic::fused);
    deck += ir::to_text(function);
    list += fmt::format("FUNCTION(deck_f{}, {}, {})\n", i, function.inputs.size(), function.outputs.size());
  }
  scratch.write("corpus.dfir", deck);
  scratch.write("functions.h", list);

  // Tame points come first, since a wide loop hands every pass with a rare value to the general one.
  for (int i = 0; i < 40; ++i)
    points_.push_back({dice.between(0.1, 1), dice.between(0.1, 1), dice.between(0.1, 1), dice.between(0, 9)});
  for (const double special : special_numbers) points_.push_back({special, special, dice.number(), special});
  for (int i = 0; i < 101; ++i)
    points_.push_back({dice.number(), dice.number(), dice.number(), dice.number()});
  for (int i = 0; i < 30; ++i) points_.push_back({dice.any_bits(), dice.number(), dice.any_bits(), 1});
  points_.push_back({0.6, 0, -2.5, 1});
  write_points();
}

void Corpus::write_points() const {
  scratch.write("points", {reinterpret_cast<const char*>(points_.data()), std::span(points_).size_bytes()});
}

void Corpus::hold_third_input() {
  for (auto& point : points_) point[2] = 0.7;
  write_points();
}

void Corpus::expect_interpreters_bits(const std::string& command, Libm libm) const {
  SCOPED_TRACE(command);
  output_of(scratch, "rm -f results && " + command);
  const std::string bytes = read_file(scratch.path("results"));
  Numbers results(bytes.size() / sizeof(double));
  std::memcpy(results.data(), bytes.data(), bytes.size());
  std::size_t next = 0;
  std::size_t compared = 0;
  for (const ir::Function& function : functions_) {
    for (const auto& columns : points_) {
      const auto point = std::span(columns).first(function.inputs.size());
      const ir::Evaluation expected = ir::interpret(function, point, ir::Arithmetic::fused);
      const auto left =
          libm == Libm::other ? left_to_libm(function, point) : std::vector<bool>(function.graph.size());
      for (std::size_t k = 0; k < function.outputs.size(); ++k) {
        const double found = results.at(next++);
        if (left[function.outputs[k]]) continue;
        ++compared;
        const double wanted = expected.failed_check ? not_stored : expected.outputs[k];
        ASSERT_TRUE(same_bits(found, wanted))
            << "output " << k << " of " << function.name << " at " << ::testing::PrintToString(columns)
            << std::hexfloat << " is " << found << " for " << wanted;
      }
    }
  }
  EXPECT_EQ(next, results.size());
  EXPECT_GT(compared, results.size() * 2 / 3);
}

}  // namespace deckfn::testing
