// The functions that go through a collection for one answer: sums, statistics and searches.

#include <algorithm>
#include <cmath>

#include "frontend/coreform/julia/algebra.h"
#include "frontend/coreform/julia/arrays.h"
#include "frontend/coreform/julia/builtins.h"

namespace deckfn::frontend::julia {
namespace {

using Join = std::function<Value(const Value& so_far, const Value& item)>;

/// What a dynamic condition costs to merge, in steps.
constexpr std::size_t steps_to_decide = 10;

/// Visits the last argument's elements, each through `function` if there is one.
void each_item(const Call& call, const Value* function, const Visit& visit) {
  call.machine.for_each(call.arguments.back(), [&](const Value& item) {
    visit(call.machine.present(function ? call.machine.call(*function, {item}) : item));
  });
  if (!call.machine.paths().live()) throw PathEnded();
}

const Value* function_before_collection(const Call& call) { return call.size() > 1 ? &call[0] : nullptr; }

/// Gives `nothing` at the points where there is no element and no start.
Value folded(const Call& call, const Value* function, const Join& join, const Value& start = {}) {
  Branching<Value>& paths = call.machine.paths();
  // A dynamic filter lets only some points add an element, so the result is merged as a variable is.
  const auto result =
      std::make_shared<Cell>(paths.make_cell(call.keyword("init") ? *call.keyword("init") : start));
  each_item(call, function, [&](const Value& item) {
    const Value so_far = result->value;
    const auto* optional = so_far.as<Optional>();
    const ir::Value started = optional ? optional->present : so_far.kind == Kind::nothing ? 0 : 1;
    Value next = paths.fork(
        started, [&] { return join(optional ? optional->value : so_far, item); }, [&] { return item; });
    if (paths.live()) paths.set(result, std::move(next));
  });
  return result->value;
}

Join calling(const Call& call, const Value& function) {
  return [&call, function](const Value& a, const Value& b) { return call.machine.call(function, {a, b}); };
}

Value not_empty(const Call& call, const Value& result) {
  if (result.kind == Kind::nothing) refuse("an empty collection has no '{}'", call.name);
  return call.machine.present(result);
}

Value total(const Call& call, std::string_view sign, std::int64_t neutral) {
  const Value step = Library::get().find(sign);
  Value result = folded(call, function_before_collection(call), calling(call, step));
  if (const auto* optional = result.as<Optional>()) {
    const bool adds_arrays = optional->value.is_array() && neutral == 0;
    const Value empty =
        adds_arrays ? times(call.machine, Number::boolean(0), optional->value) : Number::integer(neutral);
    result = call.machine.merge(optional->present, optional->value, empty);
  }
  if (result.kind == Kind::nothing) return Number::integer(neutral);
  // A lone Bool still gives an Int.
  return result.is_number() ? result.number.widened(std::max(result.number.type, NumberType::integer))
                            : result;
}

Value extreme(const Call& call, std::string_view name) {
  return not_empty(call,
                   folded(call, function_before_collection(call), calling(call, Library::get().find(name))));
}

Value counted(const Call& call) {
  const Join join = [](const Value& count, const Value& item) {
    return add(count.number, Number::boolean(condition_in(item, "what is counted")));
  };
  return folded(call, function_before_collection(call), join, Number::integer(0));
}

/// Lets a reduction take `dims`, and then reduce each column or each row by itself.
Builtin::Body with_dimensions(Builtin::Body whole) {
  return [whole = std::move(whole)](const Call& call) {
    if (!call.keyword("dims")) return whole(call);
    const std::size_t dimension = count_in(*call.keyword("dims"), "'dims'");
    const Value& array = call.arguments.back();
    if (!array.is_array() || dimension < 1 || dimension > 2)
      refuse("'dims' needs an array, and must be 1 or 2");
    Shape shape = shape_of(array);
    (dimension == 1 ? shape.rows : shape.columns) = 1;
    if (!shape.is_vector()) shape.layout = Shape::Layout::matrix;
    Values arguments(call.arguments.begin(), call.arguments.end());
    Values results;
    for (std::size_t i = 1; i <= shape.size(); ++i) {
      Values indices{Number::count(i), Number::count(i)};
      indices[dimension - 1] = Kind::colon;
      arguments.back() = read_at(call.machine, array, indices);
      results.push_back(whole({call.machine, call.name, arguments, call.keywords, {}}));
    }
    return call.machine.make_array(shape, std::move(results));
  };
}

void add_folds(Library& library) {
  const auto add = [&](std::string_view name, std::size_t fewest, std::size_t most, Builtin::Body body) {
    Builtin& builtin = library.function(name, fewest, most, with_dimensions(std::move(body)));
    builtin.role = Builtin::Role::iterates;
    builtin.keywords = {"init", "dims"};
  };
  add("sum", 1, 2, [](const Call& call) { return total(call, "+", 0); });
  add("prod", 1, 2, [](const Call& call) { return total(call, "*", 1); });
  add("maximum", 1, 2, [](const Call& call) { return extreme(call, "max"); });
  add("minimum", 1, 2, [](const Call& call) { return extreme(call, "min"); });
  add("reduce", 2, 2,
      [](const Call& call) { return not_empty(call, folded(call, nullptr, calling(call, call[0]))); });
  library.alias("foldl", "reduce");
  add("mapreduce", 3, 3,
      [](const Call& call) { return not_empty(call, folded(call, &call[0], calling(call, call[1]))); });
  library.function("count", 1, 2, counted).role = Builtin::Role::iterates;
  library
      .function("foreach", 2, 2,
                [](const Call& call) {
                  call.machine.for_each(call[1],
                                        [&](const Value& item) { call.machine.call(call[0], {item}); });
                  return Value();
                })
      .role = Builtin::Role::iterates;
  library.function("extrema", 1, 1,
                   [](const Call& call) { return box(Tuple{{extreme(call, "min"), extreme(call, "max")}}); });
}

Value mean(const Call& call) {
  return over(call.machine, total(call, "+", 0), Number::count(length_of(call.arguments.back())));
}

Number variance(const Call& call) {
  const Number centre = number_in(mean(call), "each element");
  Number sum = Number::real(0);
  for (const Value& item : call.machine.elements(call[0])) {
    const Number distance = subtract(number_in(item, "each element"), centre);
    sum = add(sum, multiply(distance, distance));
  }
  const auto count = static_cast<double>(length_of(call[0]));
  return divide(sum, Number::real(std::max(count - 1, 0.0)));
}

Values elements_of_vector(const Call& call) {
  if (!shape_of(call[0]).is_vector()) refuse("'{}' needs a vector, not {}", call.name, describe(call[0]));
  return call.machine.elements(call[0]);
}

Number median(const Call& call) {
  const Values items = call.machine.elements(call.machine.call(Library::get().find("sort"), {call[0]}));
  if (items.empty()) refuse("an empty collection has no 'median'");
  const Number& low = number_in(items[(items.size() - 1) / 2], "each element");
  const Number& last = items.back().number;
  const ir::Value middle =
      items.size() % 2 == 1 ? low.value : (low.value / 2) + (items[items.size() / 2].number.value / 2);
  return Number::real(select(not_equal(last.value, last.value), last.value, middle));
}

void add_statistics(Library& library) {
  library.function("mean", 1, 2, with_dimensions(mean)).keywords = {"dims"};
  library.function("median", 1, 1, median);
  library.function("var", 1, 1, variance);
  library.function("std", 1, 1, [](const Call& call) { return Number::real(sqrt(variance(call).value)); });
  for (const auto& [name, join] : {std::pair{"cumsum", &plus}, {"cumprod", &times}}) {
    library.function(name, 1, 1, [join = join](const Call& call) {
      Values items = elements_of_vector(call);
      for (std::size_t i = 1; i < items.size(); ++i) items[i] = join(call.machine, items[i - 1], items[i]);
      return shaped_like(call.machine, call[0], std::move(items));
    });
  }
  library.function("diff", 1, 1, [](const Call& call) {
    const Values items = elements_of_vector(call);
    Values steps;
    for (std::size_t i = 1; i < items.size(); ++i)
      steps.push_back(minus(call.machine, items[i], items[i - 1]));
    return call.machine.make_vector(std::move(steps));
  });
}

/// Stops at the first element whose test gives `wanted`, as Julia does, and gives `found()` there.
Value search(const Call& call, bool wanted, const std::function<Value()>& found, const Value& otherwise,
             const std::function<void(const Visit&)>& each) {
  Branching<Value>& paths = call.machine.paths();
  return paths.region([&](Branching<Value>::Label end) {
    each([&](const Value& item) {
      const Value test = call.machine.present(call.size() == 2 ? call.machine.call(call[0], {item}) : item);
      const ir::Value holds = condition_in(test, fmt::format("what '{}' tests", call.name));
      call.machine.spend(steps_to_decide);
      const auto stop = [&] {
        paths.leave(end, found());
        return Value();
      };
      paths.fork(wanted ? holds : !holds, stop, [] { return Value(); });
    });
    return otherwise;
  });
}

Value quantified(const Call& call) {
  const bool is_any = call.name == "any";
  return search(
      call, is_any, [&] { return Number::boolean(is_any ? 1 : 0); }, Number::boolean(is_any ? 0 : 1),
      [&](const Visit& visit) { call.machine.for_each(call.arguments.back(), visit); });
}

Value found_index(const Call& call) {
  const Value& collection = call.arguments.back();
  if (!shape_of(collection).is_vector())
    refuse("'{}' needs a vector, not {}", call.name, describe(collection));
  const std::size_t count = length_of(collection);
  std::size_t position = 0;
  return search(
      call, true, [&] { return Number::count(position + 1); }, {},
      [&](const Visit& visit) {
        for (std::size_t i = 0; i < count && call.machine.paths().live(); ++i) {
          position = call.name == "findfirst" ? i : count - 1 - i;
          visit(call.machine.element(collection, position));
        }
      });
}

/// How many elements come before `x`, or with `less_equal` before or at it. NaN comes last.
Number rank_in_sorted(const Call& call, ir::Op op) {
  const Values items = elements_of_vector(call);
  const Number& x = call.number(1);
  ir::Table knots;
  for (std::size_t i = 0; i < items.size(); ++i) {
    const Number& item = number_in(items[i], "each element");
    if (item.is_static() && std::isfinite(*item.value.constant())) knots.push_back(*item.value.constant());
    if (i == 0) continue;
    const ir::Value in_order = compare(ir::Op::less_equal, items[i - 1].number, item).value;
    if (in_order.constant() == 0)
      refuse("'{}' needs a sorted vector, and element {} is out of order", call.name, i + 1);
    call.machine.require(in_order);
  }
  Number count = Number::integer(0);
  if (knots.size() == items.size() && !knots.empty() && !x.is_static()) {
    const auto counter = op == ir::Op::less ? ir::count_below : ir::count_up_to;
    count = Number::of(NumberType::integer, counter(call.machine.graph(), std::move(knots), x.value));
  } else {
    for (const Value& item : items) count = add(count, compare(op, item.number, x));
  }
  return pick(compare(ir::Op::not_equal, x, x).value, Number::count(items.size()), count);
}

/// The first greatest or least element, and its index. A NaN beats every number.
Value best_element(const Call& call) {
  const Values items = elements_of_vector(call);
  if (items.empty()) refuse("an empty collection has no '{}'", call.name);
  Number best = number_in(items[0], "each element");
  Number index = Number::integer(1);
  for (std::size_t i = 1; i < items.size(); ++i) {
    call.machine.spend(steps_to_decide);
    const Number& item = number_in(items[i], "each element");
    const Number no_better = call.name.ends_with("max") ? compare(ir::Op::less_equal, item, best)
                                                        : compare(ir::Op::less_equal, best, item);
    const ir::Value stays = no_better.value || compare(ir::Op::not_equal, best, best).value;
    best = pick(stays, best, item);
    index = pick(stays, index, Number::count(i + 1));
  }
  return call.name.starts_with("arg") ? Value(index) : box(Tuple{{best, index}});
}

void add_searches(Library& library) {
  for (const std::string_view name : {"any", "all"})
    library.function(name, 1, 2, quantified).role = Builtin::Role::iterates;
  for (const std::string_view name : {"findfirst", "findlast"}) library.function(name, 1, 2, found_index);
  for (const std::string_view name : {"argmax", "argmin", "findmax", "findmin"})
    library.function(name, 1, 1, best_element);
  library.function("searchsortedlast", 2, 2,
                   [](const Call& call) { return rank_in_sorted(call, ir::Op::less_equal); });
  library.function("searchsortedfirst", 2, 2, [](const Call& call) {
    return add(rank_in_sorted(call, ir::Op::less), Number::integer(1));
  });
}

}  // namespace

void add_reductions(Library& library) {
  add_folds(library);
  add_statistics(library);
  add_searches(library);
}

}  // namespace deckfn::frontend::julia
