#pragma once

#include "ir/graph.h"

namespace deckfn::ir {

/// A thin handle to a node, so that mathematics reads as it does on paper. It must not outlive a move
/// of its graph. A plain number converts to a Value that joins the graph of whatever it is combined with.
class Value {
 public:
  Value(double number = 0) : number_(number) {}
  Value(Graph& graph, NodeId id) : graph_(&graph), id_(id) {}

  /// Null for a plain number.
  [[nodiscard]] Graph* graph() const { return graph_; }
  [[nodiscard]] NodeId in(Graph& graph) const { return graph_ ? id_ : graph.constant(number_); }
  [[nodiscard]] std::optional<double> constant() const {
    return graph_ ? graph_->constant_value(id_) : number_;
  }

 private:
  Graph* graph_ = nullptr;
  NodeId id_ = 0;
  double number_ = 0;
};

/// Applies any arithmetic, test or maths operation. Plain numbers alone give a plain number, with the
/// bits of this CPU's kernels.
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

}  // namespace deckfn::ir
