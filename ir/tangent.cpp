#include "ir/tangent.h"

#include <algorithm>

namespace deckfn::ir {
namespace {

/// Each further term costs an operation at each later factor.
constexpr std::size_t most_terms = 6;

bool is_same_value(Value a, Value b) {
  if (a.constant() || b.constant()) return a.constant() == b.constant();
  return a.in(*a.graph()) == b.in(*a.graph());
}

/// Whether `whole` is that operation on `part` and something else.
bool has_part(Value whole, Op op, Value part) {
  Graph& graph = *whole.graph();
  const Node node = graph[whole.in(graph)];
  return node.op == op && std::ranges::count(node.operands(), part.in(graph)) > 0;
}

/// One mask reaches a node along many paths, and would otherwise be combined with itself at each order.
Value combine_masks(Op op, Op dual, Value a, Value b) {
  for (const auto& [first, second] : {std::pair(a, b), std::pair(b, a)}) {
    if (const auto known = first.constant()) return (*known != 0) == (op == Op::logical_and) ? second : first;
  }
  for (const auto& [first, second] : {std::pair(a, b), std::pair(b, a)}) {
    if (has_part(first, op, second)) return first;
    if (has_part(first, dual, second)) return second;
  }
  return apply(op, a, b);
}

}  // namespace

Value both(Value a, Value b) { return combine_masks(Op::logical_and, Op::logical_or, a, b); }
Value either(Value a, Value b) { return combine_masks(Op::logical_or, Op::logical_and, a, b); }

Value Tangent::formula() const {
  std::optional<Value> sum = plain_;
  for (const auto& [size, rate] : terms_) sum = sum ? *sum + size * rate : size * rate;
  return sum.value_or(0);
}

Value Tangent::value() const { return gate_.constant() == 0 ? formula() : select(gate_, 0, formula()); }

Tangent Tangent::times(Value size, Value rate) const {
  Tangent product = *this;
  if (plain_) product.plain_ = *plain_ * (size * rate);
  for (Term& term : product.terms_) term = {term.size * size, term.rate * rate};
  return product;
}

Tangent Tangent::over(Value divisor) const {
  const bool has_several_parts = terms_.size() + (plain_ ? 1 : 0) > 1;
  if (has_several_parts) return times(1 / divisor);
  Tangent quotient = *this;
  if (plain_) quotient.plain_ = *plain_ / divisor;
  for (Term& term : quotient.terms_) term.size = term.size / divisor;
  return quotient;
}

Tangent Tangent::grown(Value size, Value rate) const {
  Tangent product = *this;
  product.plain_.reset();
  product = product.times(size, rate);
  if (plain_) product.terms_.push_back({size, *plain_ * rate});
  return product;
}

Tangent Tangent::collapsed() const {
  Tangent whole = *this;
  if (!terms_.empty()) whole.plain_ = formula();
  whole.terms_.clear();
  return whole;
}

Tangent Tangent::behind_its_gate() const {
  if (gate_.constant() == 0) return *this;
  Tangent gated = has_vanishing_factor_ ? collapsed() : *this;
  if (gated.plain_) gated.plain_ = select(gate_, 0, *gated.plain_);
  for (auto& [size, rate] : gated.terms_) {
    size = select(gate_, 0, size);
    if (!rate.constant()) rate = select(gate_, 0, rate);
  }
  gated.gate_ = 0;
  return gated;
}

void Tangent::add_term(const Term& term, bool gathers) {
  for (Term& own : terms_) {
    if (is_same_value(own.size, term.size)) {
      own.rate = own.rate + term.rate;
      return;
    }
    if (gathers && is_same_value(own.rate, term.rate)) {
      own.size = own.size + term.size;
      return;
    }
  }
  terms_.push_back(term);
}

Tangent Tangent::plus(const Tangent& other, bool gathers) const {
  if (is_zero() || other.is_zero()) return is_zero() ? other : *this;
  const bool share_gate = is_same_value(gate_, other.gate_);
  Tangent sum = share_gate ? *this : behind_its_gate();
  const Tangent second = share_gate ? other : other.behind_its_gate();
  if (second.plain_) sum.plain_ = sum.plain_ ? *sum.plain_ + *second.plain_ : *second.plain_;
  for (const Term& term : second.terms_) sum.add_term(term, gathers);
  sum.still_ = both(still_, other.still_);
  sum.singular_ = singular_ || other.singular_;
  sum.has_vanishing_factor_ = has_vanishing_factor_ || other.has_vanishing_factor_;
  return sum.terms_.size() > most_terms ? sum.collapsed() : sum;
}

Tangent Tangent::chosen(Value condition, const Tangent& yes, const Tangent& no) {
  if (const auto known = condition.constant()) return *known != 0 ? yes : no;
  if (yes.is_zero()) return no.zero_where(condition);
  if (no.is_zero()) return yes.zero_where(!condition);
  Tangent choice(select(condition, yes.value(), no.value()));
  choice.still_ =
      either(both(condition, yes.still_), no.still_.constant() == 0 ? 0 : !condition && no.still_);
  choice.singular_ = yes.singular_ || no.singular_;
  choice.has_vanishing_factor_ = yes.has_vanishing_factor_ || no.has_vanishing_factor_;
  return choice;
}

Tangent Tangent::singular() const {
  if (is_zero()) return {};
  Tangent marked = *this;
  marked.singular_ = true;
  marked.gate_ = still_;
  return marked;
}

Tangent Tangent::still_where(Value mask) const {
  if (is_zero()) return {};
  Tangent masked = *this;
  masked.still_ = either(still_, mask);
  return masked.still_.constant().value_or(0) != 0 ? Tangent() : masked;
}

Tangent Tangent::zero_where(Value mask) const {
  Tangent masked = still_where(mask);
  if (!masked.is_zero()) masked.gate_ = either(gate_, mask);
  return masked;
}

Tangent Tangent::factor_vanishes(Value mask) const {
  const Tangent masked = singular_ ? zero_where(mask) : still_where(mask);
  return mask.constant() ? masked : masked.with_vanishing_factor();
}

Tangent Tangent::with_vanishing_factor() const {
  Tangent marked = *this;
  marked.has_vanishing_factor_ = true;
  return marked;
}

}  // namespace deckfn::ir
