#pragma once

#include <gtest/gtest.h>

#include "ir/interpreter.h"
#include "ir/text.h"
#include "tests/support/handles.h"

namespace deckfn::testing {

/// A test that runs once for each instruction set that this CPU has.
class OnEachCpu : public ::testing::TestWithParam<std::string> {
 protected:
  [[nodiscard]] static ir::Arithmetic arithmetic() {
    return GetParam() == "baseline" && runnable_cpus().size() > 1 ? ir::Arithmetic::unfused
                                                                  : ir::host_arithmetic();
  }

  [[nodiscard]] static Kernel jit(ir::Function function, const std::string& inputs) {
    function.name = "f";
    return Deck::of_text(ir::to_text(function), "f.dfir", make_options(GetParam().c_str()))
        .compile("f", inputs);
  }

  [[nodiscard]] static Kernel jit(const std::string& expression, const std::string& inputs) {
    return Kernel::of_expression(expression, inputs, "f", make_options(GetParam().c_str()));
  }

  /// Compares a batch, and the point function, with the interpreter. A column of one number is uniform.
  static void expect_interpreters_bits(const ir::Function& function, const Kernel& kernel,
                                       const std::vector<Numbers>& columns) {
    const std::vector<Numbers> found = kernel.over(columns);
    deckfn_point_function one_point = nullptr;
    const void* context = nullptr;
    ok(deckfn_kernel_point_function(kernel.get(), &one_point, &context));
    for (std::size_t i = 0; i < found[0].size(); ++i) {
      Numbers point;
      for (const Numbers& column : columns) point.push_back(column[i % column.size()]);
      const Numbers expected = ir::interpret(function, point, arithmetic()).outputs;
      Numbers alone(expected.size());
      ASSERT_EQ(one_point(context, point.data(), alone.data()), DECKFN_OK);
      for (std::size_t k = 0; k < expected.size(); ++k) {
        ASSERT_TRUE(same_bits(found[k][i], expected[k]) && same_bits(alone[k], expected[k]))
            << "output " << k << " at " << ::testing::PrintToString(point) << std::hexfloat << " is "
            << found[k][i] << " in a batch and " << alone[k] << " alone, for " << expected[k];
      }
    }
  }
};

#define DECKFN_ON_EACH_CPU(suite)                                             \
  INSTANTIATE_TEST_SUITE_P(Cpus, suite, ::testing::ValuesIn(runnable_cpus()), \
                           [](const auto& cpu) { return cpu.param; })

}  // namespace deckfn::testing
