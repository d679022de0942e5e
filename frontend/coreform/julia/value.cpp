#include "frontend/coreform/julia/value.h"

#include <algorithm>
#include <cmath>

namespace deckfn::frontend::julia {
namespace {

/// Far more than any loop can finish, and exact as a double.
constexpr double longest_range = 0x1p53;

[[noreturn]] void report_mismatch(const Mismatch& mismatch) {
  const ir::Span& place = *mismatch.place;
  if (mismatch.yes.is_function() && mismatch.no.is_function())
    ir::fail(place, "which function is called must not depend on the point or the time");
  if (mismatch.yes.kind == Kind::text && mismatch.no.kind == Kind::text)
    ir::fail(place, "a string or a symbol must not depend on the point or the time");
  ir::fail(place, "the value is {} on one path and {} on another", describe(mismatch.yes),
           describe(mismatch.no));
}

/// A dynamic number as a node plus a constant.
std::pair<ir::NodeId, double> as_sum(const ir::Graph& graph, ir::NodeId id) {
  const auto [a, b, c] = graph[id].operand;
  const ir::Op op = graph[id].op;
  if (op == ir::Op::add && graph.constant_value(a)) return {b, *graph.constant_value(a)};
  if ((op != ir::Op::add && op != ir::Op::sub) || !graph.constant_value(b)) return {id, 0};
  return {a, *graph.constant_value(b) * (op == ir::Op::add ? 1 : -1)};
}

/// The length of a range such as `i:i+1`, which is static though its ends are not.
std::optional<double> fixed_length(ir::Graph& graph, const Value& first, const Value& step,
                                   const Value& last) {
  const auto is_dynamic_int = [](const Value& end) {
    return end.is_number() && !end.number.is_static() && end.number.type == NumberType::integer;
  };
  if (!is_dynamic_int(first) || !is_dynamic_int(last) || !step.is_number() || step.number.exact != 1)
    return {};
  const ir::NodeId low = first.number.value.in(graph);
  const ir::NodeId high = last.number.value.in(graph);
  const auto [start, from] = as_sum(graph, low);
  const auto [end, to] = as_sum(graph, high);
  if (start == high) return std::max(1 - from, 0.0);
  if (end == low) return std::max(to + 1, 0.0);
  return start == end ? std::optional(std::max(to - from + 1, 0.0)) : std::nullopt;
}

}  // namespace

void Object::release(Object* object) {
  thread_local Object* waiting = nullptr;
  thread_local bool deleting = false;
  object->next_to_delete_ = std::exchange(waiting, object);
  if (std::exchange(deleting, true)) return;
  while (waiting) delete std::exchange(waiting, waiting->next_to_delete_);
  deleting = false;
}

Shape Array::current_shape() const {
  if (!growth) return shape;
  return {count_in(growth->length.value, "the length that 'push!' gives an array")};
}

std::string describe(const Value& value) {
  switch (value.kind) {
    case Kind::number: return value.number.type == NumberType::boolean ? "a Bool" : "a number";
    case Kind::scaling: return "a multiple of I";
    case Kind::colon: return "':'";
    case Kind::undef: return "'undef'";
    case Kind::package: return "a package";
    case Kind::text: {
      const Form sort = value.as<Text>()->sort;
      return sort == Form::string ? "a string" : sort == Form::symbol ? "a symbol" : "a character";
    }
    case Kind::tuple:
      return fmt::format("a {}tuple of {}", value.as<Tuple>()->names.empty() ? "" : "named ",
                         length_of(value));
    case Kind::range: return fmt::format("a range of {}", length_of(value));
    case Kind::zip:
    case Kind::array: {
      const Shape shape = shape_of(value);
      if (shape.is_vector()) return fmt::format("a vector of {}", shape.rows);
      return fmt::format("a {}×{} matrix", shape.rows, shape.columns);
    }
    case Kind::generator: return "a generator";
    case Kind::optional: return "a value that is 'nothing' at some points";
    case Kind::builtin:
    case Kind::closure: return "a function";
    case Kind::mismatch: report_mismatch(*value.as<Mismatch>());
    default: return "nothing";
  }
}

Shape shape_of(const Value& value) {
  if (const auto* array = value.as<Array>()) return array->current_shape();
  if (const auto* tuple = value.as<Tuple>()) return {tuple->items.size()};
  if (const auto* range = value.as<Range>()) return {range->count};
  if (const auto* zip = value.as<Zip>()) return {zip->count};
  if (!value.is_number()) refuse("expected an array, a tuple or a range, not {}", describe(value));
  return {1};
}

const Number& number_in(const Value& value, std::string_view what) {
  if (!value.is_number()) refuse("{} must be a number, not {}", what, describe(value));
  return value.number;
}

ir::Value condition_in(const Value& value, std::string_view what) {
  if (!value.is_number() || value.number.type != NumberType::boolean)
    refuse("{} must be a Bool, not {}", what, describe(value));
  return value.number.value;
}

double static_number_in(const Value& value, std::string_view what) {
  const auto known = number_in(value, what).value.constant();
  if (!known) refuse("{} must not depend on the point or the time", what);
  return *known;
}

const std::string& text_in(const Value& value, std::string_view what) {
  const auto* text = value.as<Text>();
  if (!text) refuse("{} must be a string, not {}", what, describe(value));
  if (!text->text) refuse("{} must be a plain string, on one line and with no value printed into it", what);
  return *text->text;
}

std::size_t count_in(const Value& value, std::string_view what) {
  const double count = static_number_in(value, what);
  if (count < 0 || count > longest_range || count != std::trunc(count))
    refuse("{} must be a whole number from 0 to 2^53, not {}", what, count);
  return static_cast<std::size_t>(count);
}

Value make_range(ir::Graph& graph, const Value& first, const Value& step, const Value& last) {
  if (const std::optional<double> length = fixed_length(graph, first, step, last))
    return box(Range{first.number, step.number, count_in(Number::real(*length), "the length of a range")});
  const double from = static_number_in(first, "the start of a range");
  const double by = static_number_in(step, "the step of a range");
  const double to = static_number_in(last, "the end of a range");
  if (by == 0) refuse("the step of a range cannot be 0");
  const NumberType type =
      std::max({first.number.type, step.number.type, last.number.type, NumberType::integer});
  double steps = std::floor(((to - from) / by) + 1e-10);
  if (type == NumberType::integer) {
    const Number width = subtract(last.number, first.number);
    steps = *quotient(width, step.number, modulus(width, step.number)).value.constant();
  }
  if (!(steps < longest_range)) refuse("the range {}:{}:{} has no end, or too many elements", from, by, to);
  return box(Range{first.number.widened(type), step.number.widened(type),
                   steps < 0 ? 0 : static_cast<std::size_t>(steps) + 1});
}

Value make_indices(std::size_t count) { return box(Range{Number::integer(1), Number::integer(1), count}); }

}  // namespace deckfn::frontend::julia
