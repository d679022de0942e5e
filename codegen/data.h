#pragma once

#include <memory>
#include <span>
#include <vector>

#include "codegen/plan.h"

/// Generated code holds none of a function's constants and tables. It reads them through its context, so that
/// functions that differ only in those share it:
///
///     Plan ─► lay_out_data ─┬─► a Method for each node: all that the code may know of the numbers
///                           └─► KernelData: the numbers, in the form that those methods read
namespace deckfn::codegen {

/// Doubles that start on a cache line. They are padded so that a whole vector may be read at any of them.
class DataArray {
 public:
  explicit DataArray(std::span<const double> values);
  [[nodiscard]] std::span<const double> values() const {
    return {lines_[0].values.data(), lines_.size() * 8};
  }

 private:
  struct alignas(64) Line {
    std::array<double, 8> values;
  };
  std::vector<Line> lines_;
};

/// An entry's context, in words of 8 bytes: two for each external, the address of the parameters, and then
/// what the nodes read. Whoever loads the code fills in the first two kinds, and the addresses of the arrays.
struct KernelData {
  std::vector<std::uint64_t> words;
  /// Each with the word that takes its address.
  std::vector<std::pair<std::size_t, std::shared_ptr<const DataArray>>> arrays;
};

[[nodiscard]] inline std::size_t parameters_word(const ir::Graph& graph) {
  return 2 * graph.externals().size();
}

inline constexpr std::size_t columns_in_a_row = 4;

/// How code computes a node that depends on the function's numbers. Each lists its words, from `word` on.
struct Method {
  enum Kind : std::uint8_t {
    none,
    /// A constant: its value.
    constant,
    /// A power of a constant: the head and tail of its logarithm.
    known_logarithm,
    /// Division by a uniform value with multiplications, and a correcting step. It has no words.
    corrected_division,
    /// Division by a constant that needs no such step: the head and tail of its reciprocal.
    short_division,
    /// The same, where a quotient that is too small to be exact cannot change a result.
    untested_division,
    /// A search that compares with each of `size` knots: the knots.
    scan,
    /// A search in `steps` halvings, or a look-up, in a table that is held in registers: the packed table,
    /// and its last index.
    registers,
    /// The same in memory. NaN follows the knots, so a probe past their end needs no test.
    memory,
    /// A search in memory that starts from an index of equal buckets: the knots, the last bucket, the index,
    /// and its origin and scale.
    buckets,
    /// The first of some look-ups at one index, whose tables are stored as rows: the rows, and the last
    /// index.
    row,
    /// A later one of those.
    column,
  };

  Kind kind = none;
  std::uint8_t steps = 0;
  /// The entries of a table in registers.
  std::uint8_t size = 0;
  /// Whether a look-up's index is a search's count that cannot leave the table.
  bool index_fits = false;
  std::uint32_t word = 0;
  /// The next look-up of a row, or 0.
  ir::NodeId next_column = 0;
};

/// Adds the plan's numbers to `data`, and returns each node's method.
[[nodiscard]] std::vector<Method> lay_out_data(const Plan& plan, const Target& target, KernelData& data);

/// A table of up to `target.permuted_entries`, as the target's permutes read it.
[[nodiscard]] std::vector<double> packed_for_registers(std::span<const double> table, const Target& target);

}  // namespace deckfn::codegen
