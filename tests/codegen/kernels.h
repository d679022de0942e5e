#pragma once

#include <gtest/gtest.h>

#include <algorithm>

#include "ir/interpreter.h"
#include "ir/text.h"
#include "tests/support/handles.h"

namespace deckfn::testing {

/// A test that runs once for each instruction set, on the tape and compiled. It skips what this CPU lacks.
class OnEachCpu : public ::testing::TestWithParam<std::tuple<std::string, std::string>> {
 protected:
  void SetUp() override {
    if (std::ranges::count(runnable_cpus(), cpu()) == 0) GTEST_SKIP() << "this CPU cannot run " << cpu();
  }

  [[nodiscard]] static const std::string& cpu() { return std::get<0>(GetParam()); }
  [[nodiscard]] static const std::string& engine() { return std::get<1>(GetParam()); }
  [[nodiscard]] static Options options() { return make_options(cpu().c_str(), engine().c_str()); }

  [[nodiscard]] static ir::Arithmetic arithmetic() {
    return cpu() == "baseline" && runnable_cpus().size() > 1 ? ir::Arithmetic::unfused
                                                             : ir::host_arithmetic();
  }

  [[nodiscard]] static Kernel jit(ir::Function function, const std::string& inputs) {
    function.name = "f";
    return Deck::of_text(ir::to_text(function), "f.dfir", options()).compile("f", inputs);
  }

  [[nodiscard]] static Kernel jit(const std::string& expression, const std::string& inputs) {
    return Kernel::of_expression(expression, inputs, "f", options());
  }

  /// Eight points a call, which have a path of their own.
  static std::vector<Numbers> in_elements(const Cursor& cursor, const std::vector<Numbers>& columns) {
    std::vector<Numbers> all;
    const std::size_t count = std::ranges::max(columns, {}, &Numbers::size).size();
    for (std::size_t first = 0; first < count; first += 8) {
      std::vector<Numbers> part;
      for (const Numbers& column : columns) {
        const std::span rest = std::span(column).subspan(first % column.size());
        part.emplace_back(rest.begin(), rest.begin() + std::min<std::ptrdiff_t>(8, std::ssize(rest)));
      }
      part = cursor.over(part);
      all.resize(part.size());
      for (std::size_t k = 0; k < part.size(); ++k)
        all[k].insert(all[k].end(), part[k].begin(), part[k].end());
    }
    return all;
  }

  /// Compares every way of calling with the interpreter. A column of one number is uniform.
  static void expect_interpreters_bits(const ir::Function& function, const Kernel& kernel,
                                       const std::vector<Numbers>& columns) {
    const Cursor cursor(kernel);
    const std::array batches = {kernel.over(columns), cursor.over(columns), in_elements(cursor, columns)};
    deckfn_point_function raw = nullptr;
    const void* context = nullptr;
    ASSERT_EQ(deckfn_kernel_point_function(kernel.get(), &raw, &context),
              engine() == "tape" ? DECKFN_ERROR_UNSUPPORTED : DECKFN_OK);
    for (std::size_t i = 0; i < batches[0][0].size(); ++i) {
      Numbers point;
      for (const Numbers& column : columns) point.push_back(column[i % column.size()]);
      const Numbers expected = ir::interpret(function, point, arithmetic()).outputs;
      std::vector<std::pair<const char*, Numbers>> found = {{"a batch", {}},
                                                            {"a cursor's batch", {}},
                                                            {"an element", {}},
                                                            {"a batch of one", kernel.at(point)},
                                                            {"a cursor", cursor.at(point)}};
      for (std::size_t b = 0; b < batches.size(); ++b) {
        for (const Numbers& column : batches[b]) found[b].second.push_back(column[i]);
      }
      if (raw)
        ok(static_cast<deckfn_status>(
            raw(context, point.data(),
                found.emplace_back("the point function", Numbers(expected.size())).second.data())));
      for (const auto& [call, values] : found) {
        const auto [wrong, right] = std::ranges::mismatch(values, expected, same_bits);
        ASSERT_TRUE(wrong == values.end())
            << "output " << wrong - values.begin() << " at " << ::testing::PrintToString(point)
            << std::hexfloat << " is " << *wrong << " in " << call << ", for " << *right;
      }
    }
  }
};

#define DECKFN_ON_EACH_CPU(suite)                                                                         \
  INSTANTIATE_TEST_SUITE_P(                                                                               \
      Cpus, suite, ::testing::Combine(::testing::ValuesIn(all_cpus()), ::testing::Values("jit", "tape")), \
      [](const auto& each) { return std::get<0>(each.param) + "_" + std::get<1>(each.param); })

}  // namespace deckfn::testing
