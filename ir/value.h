#pragma once

#include "ir/graph.h"

namespace deckfn::ir {

/// A thin handle to a node, so that mathematics reads as it does on paper. It must not outlive a move
/// of its graph. A plain number converts to a Value that joins the graph of whatever it is combined with.
///
/// The last bit of a maths function depends on the target, which a reader does not know. So a plain number
/// keeps its value for each arithmetic. Where they differ it joins a graph as a choice that `optimize` folds,
/// and sin(t) - sin(1.3) is 0 at t = 1.3 on every target.
class Value {
 public:
  Value(double number = 0) : unfused_(number), fused_(number) {}
  Value(Graph& graph, NodeId id) : graph_(&graph), id_(id) {}

  /// Null for a plain number.
  [[nodiscard]] Graph* graph() const { return graph_; }
  [[nodiscard]] NodeId in(Graph& graph) const { return graph_ ? id_ : join(graph); }
  /// For a plain number, its value in the `reading_arithmetic`.
  [[nodiscard]] std::optional<double> constant() const {
    return graph_ ? graph_->constant_value(id_) : fused_;
  }

 private:
  friend Value apply(Op op, Value a, Value b, Value c);
  friend Value lookup_numbers(Graph& graph, std::span<const Value> numbers, Value index);

  [[nodiscard]] NodeId join(Graph& graph) const;

  Graph* graph_ = nullptr;
  union {
    NodeId id_;
    double unfused_;
  };
  double fused_ = 0;
};

/// Applies any arithmetic, test or maths operation. Plain numbers alone give a plain number.
[[nodiscard]] Value apply(Op op, Value a, Value b = {}, Value c = {});

inline Value operator+(Value a, Value b) { return apply(Op::add, a, b); }
inline Value operator-(Value a, Value b) { return apply(Op::sub, a, b); }
inline Value operator*(Value a, Value b) { return apply(Op::mul, a, b); }
inline Value operator/(Value a, Value b) { return apply(Op::div, a, b); }
inline Value operator-(Value a) { return apply(Op::neg, a); }
inline Value operator<(Value a, Value b) { return apply(Op::less, a, b); }
inline Value operator<=(Value a, Value b) { return apply(Op::less_equal, a, b); }
inline Value operator>(Value a, Value b) { return b < a; }
inline Value operator>=(Value a, Value b) { return b <= a; }
inline Value operator&&(Value a, Value b) { return apply(Op::logical_and, a, b); }
inline Value operator||(Value a, Value b) { return apply(Op::logical_or, a, b); }
inline Value operator!(Value a) { return apply(Op::logical_not, a); }
inline Value equal(Value a, Value b) { return apply(Op::equal, a, b); }
inline Value not_equal(Value a, Value b) { return apply(Op::not_equal, a, b); }
inline Value select(Value condition, Value yes, Value no) { return apply(Op::select, condition, yes, no); }
inline Value abs(Value a) { return apply(Op::abs, a); }
inline Value sqrt(Value a) { return apply(Op::sqrt, a); }
inline Value floor(Value a) { return apply(Op::floor, a); }
inline Value trunc(Value a) { return apply(Op::trunc, a); }
inline Value fmod(Value a, Value b) { return apply(Op::fmod, a, b); }
inline Value sin(Value a) { return apply(Op::sin, a); }
inline Value cos(Value a) { return apply(Op::cos, a); }
inline Value exp(Value a) { return apply(Op::exp, a); }
inline Value log(Value a) { return apply(Op::log, a); }
inline Value pow(Value a, Value b) { return apply(Op::pow, a, b); }
inline Value atan2(Value y, Value x) { return apply(Op::atan2, y, x); }
inline Value square(Value a) { return a * a; }

/// A search of n knots followed by look-ups in tables of n + 1 entries is the fastest way to read a table.
[[nodiscard]] Value count_below(Graph& graph, Table knots, Value x);
[[nodiscard]] Value count_up_to(Graph& graph, Table knots, Value x);
[[nodiscard]] Value lookup(Graph& graph, Table values, Value index);
/// A look-up in plain numbers, which keeps their bits for each arithmetic.
[[nodiscard]] Value lookup_numbers(Graph& graph, std::span<const Value> numbers, Value index);

}  // namespace deckfn::ir
