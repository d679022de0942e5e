#include "tests/numbers/reference.h"

#include <mpfr.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "ir/interpreter.h"

namespace deckfn::testing {
namespace {

using ir::Op;

constexpr long precision = 640;
/// The last derivative steps by 2^-bits. Each earlier one takes twice the bits, so that limits go in order.
constexpr long coarse_bits = 40;
constexpr long fine_bits = 48;

using Unary = int (*)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t);
using Binary = int (*)(mpfr_ptr, mpfr_srcptr, mpfr_srcptr, mpfr_rnd_t);

const std::map<Op, Unary> unary_routines = {
    {Op::neg, mpfr_neg},     {Op::sqrt, mpfr_sqrt},   {Op::sin, mpfr_sin},     {Op::cos, mpfr_cos},
    {Op::tan, mpfr_tan},     {Op::asin, mpfr_asin},   {Op::acos, mpfr_acos},   {Op::atan, mpfr_atan},
    {Op::sinh, mpfr_sinh},   {Op::cosh, mpfr_cosh},   {Op::tanh, mpfr_tanh},   {Op::exp, mpfr_exp},
    {Op::log, mpfr_log},     {Op::log2, mpfr_log2},   {Op::log10, mpfr_log10}, {Op::cbrt, mpfr_cbrt},
    {Op::expm1, mpfr_expm1}, {Op::log1p, mpfr_log1p}, {Op::asinh, mpfr_asinh}, {Op::acosh, mpfr_acosh},
    {Op::atanh, mpfr_atanh}, {Op::erf, mpfr_erf},     {Op::erfc, mpfr_erfc}};
const std::map<Op, Binary> binary_routines = {
    {Op::add, mpfr_add}, {Op::sub, mpfr_sub},     {Op::mul, mpfr_mul},    {Op::div, mpfr_div},
    {Op::pow, mpfr_pow}, {Op::atan2, mpfr_atan2}, {Op::hypot, mpfr_hypot}};

bool is_singular_at(Op op, double a, double b) {
  switch (op) {
    case Op::sqrt:
    case Op::cbrt: return a == 0;
    case Op::pow: return a <= 0;
    case Op::asin:
    case Op::acos:
    case Op::acosh: return std::abs(a) == 1;
    case Op::atan2:
    case Op::hypot: return a == 0 && b == 0;
    default: return false;
  }
}

}  // namespace

class Reference::Big {
 public:
  Big(double number = 0) {
    mpfr_init2(value_, precision);
    mpfr_set_d(value_, number, MPFR_RNDN);
  }
  Big(const Big& other) : Big() { *this = other; }
  Big& operator=(const Big& other) {
    if (this != &other) mpfr_set(value_, other.value_, MPFR_RNDN);
    return *this;
  }
  ~Big() { mpfr_clear(value_); }

  [[nodiscard]] double rounded() const { return mpfr_get_d(value_, MPFR_RNDN); }
  [[nodiscard]] bool is_out_of_range() const {
    return mpfr_regular_p(value_) && (rounded() == 0 || std::isinf(rounded()));
  }

  [[nodiscard]] Big apply(Unary routine) const {
    Big result;
    routine(result.value_, value_, MPFR_RNDN);
    return result;
  }
  [[nodiscard]] Big apply(Binary routine, const Big& other) const {
    Big result;
    routine(result.value_, value_, other.value_, MPFR_RNDN);
    return result;
  }
  Big operator+(const Big& other) const { return apply(mpfr_add, other); }
  Big operator-(const Big& other) const { return apply(mpfr_sub, other); }
  Big operator*(const Big& other) const { return apply(mpfr_mul, other); }

 private:
  mpfr_t value_;
};

Reference::Reference(const ir::Function& function, std::span<const double> point)
    : function_(function),
      point_(point.begin(), point.end()),
      needed_(ir::reachable(function.graph, {&function.outputs.back(), 1})) {
  const ir::Graph& graph = function.graph;
  ir::Function every_node{function.name, function.inputs, graph, {}, {}};
  for (ir::NodeId id = 0; id < graph.size(); ++id) every_node.outputs.push_back(id);
  rounded_ = ir::interpret(every_node, point).outputs;
  const std::vector<Big> exact = evaluate({point.begin(), point.end()});
  for (ir::NodeId id = 0; id < graph.size(); ++id) {
    if (!needed_[id]) continue;
    const double found = rounded_[id];
    const double wanted = exact[id].rounded();
    const bool agrees = found == wanted || (std::isnan(found) && std::isnan(wanted)) ||
                        (std::isfinite(wanted) && std::abs(found - wanted) <= 1e-9 * std::abs(wanted));
    const auto [a, b, unused] = graph[id].operand;
    const bool is_periodic = graph[id].op == Op::sin || graph[id].op == Op::cos || graph[id].op == Op::tan;
    if (!agrees || (is_periodic && std::abs(rounded_[a]) > 1e6)) is_well_conditioned_ = false;
    is_regular_ = is_regular_ && (found == 0 || std::abs(std::log10(std::abs(found))) < 30) &&
                  !is_singular_at(graph[id].op, rounded_[a], rounded_[b]);
    if (graph[id].op == Op::pow && rounded_[a] == 0 && rounded_[b] == 0) is_continuous_ = false;
    if (std::isfinite(found)) largest_ = std::max(largest_, std::abs(found));
  }
  exact_value_ = exact[function.outputs.back()].rounded();
  is_well_conditioned_ = is_well_conditioned_ && std::isfinite(exact_value_);
}

Reference::Big Reference::compute(ir::NodeId id, const std::vector<Big>& values) const {
  const ir::Node& node = function_.graph[id];
  const auto [a, b, c] = node.operand;
  if (const auto routine = unary_routines.find(node.op); routine != unary_routines.end()) {
    // MPFR is slow to find that these are flat, or to reduce such an angle.
    const bool is_far = std::abs(rounded_[a]) > (node.op == Op::erf || node.op == Op::erfc ? 28 : 1e300);
    return is_far && std::isfinite(rounded_[a]) && std::abs(rounded_[id]) <= 2
               ? rounded_[id]
               : values[a].apply(routine->second);
  }
  if (const auto routine = binary_routines.find(node.op); routine != binary_routines.end())
    return values[a].apply(routine->second, values[b]);
  switch (node.op) {
    case Op::abs: return values[a] * (rounded_[a] < 0 ? -1 : 1);
    case Op::copysign: return values[a] * ((rounded_[a] < 0) == std::signbit(rounded_[b]) ? 1 : -1);
    case Op::fma: return (values[a] * values[b]) + values[c];
    case Op::fmod:
      if (std::isinf(rounded_[b])) return values[a];
      return values[a] - (values[b] * std::nearbyint((rounded_[a] - rounded_[id]) / rounded_[b]));
    case Op::select: return values[rounded_[a] != 0 ? b : c];
    default: return rounded_[id];
  }
}

std::vector<Reference::Big> Reference::evaluate(const std::vector<Big>& inputs) const {
  const ir::Graph& graph = function_.graph;
  std::vector<Big> values(graph.size());
  for (ir::NodeId id = 0; id < graph.size(); ++id) {
    if (!needed_[id]) continue;
    values[id] = graph[id].op == Op::input ? inputs[graph[id].payload] : compute(id, values);
    const bool at_pole = std::ranges::any_of(graph[id].operands(), [&](ir::NodeId operand) {
      return rounded_[operand] == 0 || std::isinf(rounded_[operand]);
    });
    if (values[id].is_out_of_range() && values[id].rounded() == rounded_[id] && !at_pole)
      values[id] = rounded_[id];
  }
  return values;
}

Reference::Big Reference::quotient(std::vector<Big> inputs, std::span<const std::size_t> by, int side,
                                   long bits) const {
  if (by.empty()) return evaluate(inputs)[function_.outputs.back()];
  const double step = std::ldexp(side, -static_cast<int>(bits));
  const Big here = quotient(inputs, by.first(by.size() - 1), side, 2 * bits);
  inputs[by.back()] = inputs[by.back()] + step;
  return (quotient(inputs, by.first(by.size() - 1), side, 2 * bits) - here) * (1 / step);
}

Reference::Derivative Reference::derivative(std::span<const std::size_t> by) const {
  const long lost_bits = fine_bits * ((1L << by.size()) - 1);
  Derivative found{{}, false, std::ldexp(largest_, static_cast<int>(lost_bits + 32 - precision))};
  bool stays_bounded = false;
  for (const int side : {1, -1}) {
    const double coarse = quotient({point_.begin(), point_.end()}, by, side, coarse_bits).rounded();
    const double fine = quotient({point_.begin(), point_.end()}, by, side, fine_bits).rounded();
    if (std::isnan(coarse) || std::isnan(fine)) continue;
    const bool grows = std::abs(fine) > std::max(2 * std::abs(coarse), 1e3 + found.noise);
    if (std::abs(fine - coarse) <= 1e-7 * std::abs(fine)) found.limits.push_back(fine);
    if (std::abs(fine) < std::abs(coarse) / 2 && std::abs(fine) < 1e-6) found.limits.push_back(0);
    found.is_infinite = found.is_infinite || grows;
    stays_bounded = stays_bounded || !grows;
    if (is_regular_ && !found.limits.empty()) break;
  }
  found.is_infinite = found.is_infinite && !stays_bounded;
  return found;
}

}  // namespace deckfn::testing
