#pragma once

#include <optional>
#include <span>
#include <vector>

#include "ir/function.h"

namespace deckfn::testing {

/// The derivatives of a function's last output at one point, from difference quotients in MPFR. It knows no
/// rule of differentiation.
///
/// Each test, rounding and table keeps the result that it has at the point, so a kink has its documented
/// side. A node that overflows or underflows in doubles keeps its value too: that is the function as
/// computed.
class Reference {
 public:
  struct Derivative {
    /// One for each side from which the quotients settle. They differ at a kink such as that of sqrt(x^2).
    std::vector<double> limits;
    /// From each side on which the function has values, the quotients grow without bound.
    bool is_infinite = false;
    /// What the quotients' own rounding may amount to.
    double noise = 0;
  };

  Reference(const ir::Function& function, std::span<const double> point);

  /// Whether the value is finite, and doubles give each node to nine digits.
  [[nodiscard]] bool is_well_conditioned() const { return is_well_conditioned_; }
  /// Whether no node is at or near a singular point of its operation, or of extreme size.
  [[nodiscard]] bool is_regular() const { return is_regular_; }
  /// False at 0^0, which jumps in a way that no test in the graph shows.
  [[nodiscard]] bool is_continuous() const { return is_continuous_; }
  [[nodiscard]] Derivative derivative(std::span<const std::size_t> by) const;
  /// The last output without rounding.
  [[nodiscard]] double exact_value() const { return exact_value_; }

 private:
  class Big;

  [[nodiscard]] std::vector<Big> evaluate(const std::vector<Big>& inputs) const;
  [[nodiscard]] Big compute(ir::NodeId id, const std::vector<Big>& values) const;
  [[nodiscard]] Big quotient(std::vector<Big> inputs, std::span<const std::size_t> by, int side,
                             long bits) const;

  const ir::Function& function_;
  std::vector<double> point_;
  /// Each node in doubles.
  std::vector<double> rounded_;
  std::vector<bool> needed_;
  bool is_well_conditioned_ = true;
  bool is_regular_ = true;
  bool is_continuous_ = true;
  double largest_ = 1;
  double exact_value_ = 0;
};

}  // namespace deckfn::testing
