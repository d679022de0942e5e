#pragma once

#include <optional>
#include <vector>

#include "ir/value.h"

namespace deckfn::ir {

/// `a && b` and `a || b` for masks, which are mostly constant and then need no node.
[[nodiscard]] Value both(Value a, Value b);
[[nodiscard]] Value either(Value a, Value b);

/// A node's derivative by one input, in a form that keeps 0 × ∞ out of the chain rule. It stands for
///
///     select(gate, 0, plain + size₁ · rate₁ + size₂ · rate₂ + …)
///
/// - **Masks.** `still` holds where the node does not change with the input. The formula may be anything
///   there, so `gate` is the part of `still` where it has to be overruled. The select is put off until a sum
///   or an output needs the value, so no factor ever meets the 0.
/// - **Terms.** The derivative of exp(k t) overflows before the value does. So it is kept as a size, exp(k
/// t),
///   and a rate, k. Factors and divisors act on the size, and have shrunk it by the time the two meet.
///
/// The mask of a vanishing factor may hold on a mere plane, such as x = 0, and the next derivative looks past
/// it. So that gate must enclose a whole tangent, which is truly 0 there, and never a size or a rate alone.
class Tangent {
 public:
  /// That of a node which never changes.
  Tangent() = default;
  explicit Tangent(Value plain) : plain_(plain), still_(0) {}

  [[nodiscard]] bool is_zero() const { return !plain_ && terms_.empty(); }
  [[nodiscard]] Value still() const { return still_; }
  [[nodiscard]] Value value() const;

  /// Multiplies by size · rate, of which only the size may be huge or tiny.
  [[nodiscard]] Tangent times(Value size, Value rate = 1) const;
  [[nodiscard]] Tangent over(Value divisor) const;
  /// Terms of one rate are gathered, unless each may be as large as the node, as in the product rule.
  [[nodiscard]] Tangent plus(const Tangent& other, bool gathers = true) const;
  [[nodiscard]] static Tangent chosen(Value condition, const Tangent& yes, const Tangent& no);

  /// As `times`, but all of the result is kept in terms.
  [[nodiscard]] Tangent grown(Value size, Value rate = 1) const;
  /// With its terms multiplied out.
  [[nodiscard]] Tangent collapsed() const;

  /// Its formula may be infinite or NaN where the function's value is finite, as after a root.
  [[nodiscard]] Tangent singular() const;
  /// It is also still where `mask` holds, and its formula gives 0 there by itself.
  [[nodiscard]] Tangent still_where(Value mask) const;
  /// It is also still where `mask` holds, whatever its formula gives.
  [[nodiscard]] Tangent zero_where(Value mask) const;
  /// It has a factor that stays 0 where `mask` holds. That needs a gate only if it is singular.
  [[nodiscard]] Tangent factor_vanishes(Value mask) const;
  /// One of its masks comes from a factor that an earlier derivative found vanishing.
  [[nodiscard]] Tangent with_vanishing_factor() const;
  /// Whether a vanishing factor may overrule an infinity or a NaN somewhere in it.
  [[nodiscard]] bool overrules_by_a_factor() const { return singular_ && has_vanishing_factor_; }

 private:
  struct Term {
    Value size;
    Value rate;
  };

  [[nodiscard]] Value formula() const;
  [[nodiscard]] Tangent behind_its_gate() const;
  void add_term(const Term& term, bool gathers);

  std::optional<Value> plain_;
  std::vector<Term> terms_;
  Value still_ = 1;
  Value gate_ = 0;
  bool singular_ = false;
  bool has_vanishing_factor_ = false;
};

}  // namespace deckfn::ir
