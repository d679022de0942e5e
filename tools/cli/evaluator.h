#pragma once

#include <span>

#include "tools/cli/deck_options.h"
#include "tools/cli/sweep.h"

namespace deckfn::cli {

/// A kernel with a block of points to evaluate it at. Its inputs are some named columns, then the axes.
class Evaluator {
 public:
  static constexpr std::size_t block_size = 4096;

  /// Prints the function's warnings, and one for an axis that looks like a slip.
  Evaluator(const deckfn_deck& deck, const deckfn_function_info& function, const std::string& derivative,
            std::span<const std::string> columns, std::vector<Axis> axes);

  [[nodiscard]] const std::vector<std::string>& input_names() const { return names_; }
  [[nodiscard]] std::size_t output_count() const { return outputs_.size(); }
  [[nodiscard]] std::size_t size() const { return size_; }

  /// Adds the point with these values in the columns, and point number `grid_point` of the axes, of which
  /// the last runs fastest.
  void add_point(std::span<const double> columns, std::size_t grid_point);
  [[nodiscard]] deckfn_status evaluate();
  void clear() { size_ = 0; }

  [[nodiscard]] double input(std::size_t index, std::size_t point) const { return inputs_[index][point]; }
  [[nodiscard]] double output(std::size_t index, std::size_t point) const { return outputs_[index][point]; }

 private:
  std::vector<Axis> axes_;
  std::vector<std::string> names_;
  KernelHandle kernel_{nullptr, &deckfn_kernel_free};
  std::vector<std::vector<double>> inputs_;
  std::vector<std::vector<double>> outputs_;
  std::size_t size_ = 0;
};

/// Whether the function has an input of that name.
[[nodiscard]] bool takes_input(const deckfn_function_info& function, std::string_view name);

/// The errors of the last failed call, without the note that numbers the point within its block.
[[nodiscard]] std::string last_errors();

}  // namespace deckfn::cli
