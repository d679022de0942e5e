#pragma once

#include <gmock/gmock.h>

#include "ir/function.h"
#include "tests/runtime/emit/emitted.h"

namespace deckfn::testing {

/// Whose libm a host calls. Another one's results may differ, and then what depends on them is not compared.
enum class Libm : std::uint8_t { same, other };

/// A test whose folder has, for a host in data/ to run:
///
///     corpus.dfir    every operation, tables of many sizes, a check, and random graphs
///     functions.h    a line FUNCTION(name, inputs, outputs) for each of those
///     points         doubles, four to a point
class Corpus : public ::testing::Test {
 protected:
  Corpus();

  /// Gives the third input one value at all points.
  void hold_third_input();
  /// Compares the file `results` that the command writes with the interpreter's fused bits. It has the
  /// outputs of each function in turn, point by point, and 1234 for those of a point outside the domain.
  void expect_interpreters_bits(const std::string& command, Libm libm) const;

  Scratch scratch;

 private:
  void write_points() const;

  std::vector<ir::Function> functions_;
  std::vector<std::array<double, 4>> points_;
};

[[nodiscard]] inline bool has_program(const std::string& name) {
  return Scratch().run("command -v " + name).exit_code == 0;
}

/// With quotes for the shell.
[[nodiscard]] inline std::string host_source(const std::string& name) {
  return " '" + source_path("tests/portable/data/" + name) + "' ";
}

inline constexpr const char* arm_compiler = "aarch64-linux-gnu-gcc";
inline constexpr const char* on_arm = "qemu-aarch64 -L /usr/aarch64-linux-gnu ";

}  // namespace deckfn::testing
