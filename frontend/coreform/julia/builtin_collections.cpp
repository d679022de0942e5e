#include <algorithm>
#include <array>

#include "frontend/coreform/julia/algebra.h"
#include "frontend/coreform/julia/arrays.h"
#include "frontend/coreform/julia/builtins.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::julia {
namespace {

NumberType element_type(Machine& machine, const Value& value) {
  if (const auto* builtin = value.as<Builtin>()) return builtin->type.value_or(NumberType::real);
  const Value first = length_of(value) > 0 ? machine.element(value, 0) : Value();
  return first.is_number() ? std::max(first.number.type, NumberType::integer) : NumberType::real;
}

Value filled(Machine& machine, const Shape& shape, const Value& item) {
  machine.reserve(shape);
  return machine.make_array(shape, Values(shape.size(), item));
}

/// `n`, `m, n`, or a tuple of either.
Shape shape_from(const Call& call, std::size_t first) {
  const std::span<const Value> rest = call.arguments.subspan(first);
  const std::span<const Value> sizes =
      rest.size() == 1 && rest[0].as<Tuple>() ? rest[0].as<Tuple>()->items : rest;
  if (sizes.empty() || sizes.size() > 2) refuse("'{}' needs 1 or 2 sizes, not {}", call.name, sizes.size());
  const std::size_t rows = count_in(sizes[0], "the size of an array");
  return sizes.size() == 1 ? Shape{rows} : Shape::matrix(rows, count_in(sizes[1], "the size of an array"));
}

Value collected(const Call& call) {
  return call.machine.make_array(shape_of(call[0]), call.machine.elements(call[0]));
}

/// A collection of the kind and shape of `model`.
Value shaped_like(Machine& machine, const Value& model, Values items) {
  if (model.is_number()) return items[0];
  if (const auto* tuple = model.as<Tuple>()) return box(Tuple{std::move(items), tuple->names});
  return machine.make_array(shape_of(model), std::move(items));
}

void add_types(Library& library) {
  for (const auto& [name, type] : {std::pair{"Float64", NumberType::real}, {"Int", NumberType::integer}}) {
    Builtin& builtin = library.function(
        name, 1, 1, [type = type](const Call& call) { return convert(type, call.number(0)); });
    builtin.type = type;
    builtin.prefixes_arrays = true;
  }
  library.alias("Int64", "Int");
  library.function("float", 1, 1, [to = library.find("Float64")](const Call& call) {
    return call[0].as<Builtin>() ? to : broadcast(call.machine, to, {call.arguments});
  });
  library.function("convert", 2, 2, [](const Call& call) { return call.machine.call(call[0], {call[1]}); });
  library.function("typeof", 1, 1, [real = library.find("Float64")](const Call&) { return real; });
  library.alias("eltype", "typeof");
  library.function("eps", 0, 1, [](const Call& call) {
    if (call.size() == 1 && call.type(0) != NumberType::real) refuse("'eps' is for Float64");
    return Number::real(std::numeric_limits<double>::epsilon());
  });
  library.function("zero", 1, 1, [](const Call& call) -> Value {
    const Number zero = Number::of(element_type(call.machine, call[0]), 0);
    return call[0].is_array() ? filled(call.machine, shape_of(call[0]), zero) : zero;
  });
  library.function("one", 1, 1, [](const Call& call) {
    return Number::of(call[0].as<Builtin>() ? call.type(0) : call.number(0).type, 1);
  });
}

Value spaced_range(const Call& call) {
  constexpr std::array<std::string_view, 4> names = {"start", "stop", "length", "step"};
  std::array<const Value*, 4> given{};
  for (std::size_t i = 0; i < call.size(); ++i) given[i] = &call[i];
  for (const Keyword& keyword : call.keywords) {
    const auto* const name = std::ranges::find(names, keyword.name);
    if (name == names.end()) refuse("'range' has no keyword {}", ir::quote(keyword.name));
    given[static_cast<std::size_t>(name - names.begin())] = &keyword.value;
  }
  const auto [start, stop, length, step] = given;
  if (start && stop && !length) return make_range(*start, step ? *step : Value(Number::integer(1)), *stop);
  if (!start || !length || (stop && step)) refuse("'range' needs a start, and two of stop, length and step");
  const std::size_t count = count_in(*length, "the length of a range");
  const Number& first = number_in(*start, "the start of a range");
  if (!stop)
    return box(Range{first, step ? number_in(*step, "the step of a range") : Number::integer(1), count});
  const Number& last = number_in(*stop, "the end of a range");
  call.machine.reserve({count});
  Values items;
  for (std::size_t k = 0; k + 1 < count; ++k)
    items.emplace_back(
        add(first, divide(multiply(subtract(last, first), Number::count(k)), Number::count(count - 1))));
  if (count > 0) items.emplace_back(last.widened(NumberType::real));
  return call.machine.make_vector(std::move(items));
}

/// Calls `each` with the first elements of all the collections, then the second, until one ends.
template <class Each>
Values across(Machine& machine, std::span<const Value> collections, const Each& each) {
  std::size_t count = Builtin::many;
  for (const Value& collection : collections) count = std::min(count, length_of(collection));
  machine.reserve({count});
  Values results;
  for (std::size_t i = 0; i < count; ++i) {
    Values row;
    for (const Value& collection : collections) row.push_back(machine.element(collection, i));
    results.push_back(each(std::move(row)));
  }
  return results;
}

Value zipped(Machine& machine, std::span<const Value> collections) {
  return machine.make_vector(
      across(machine, collections, [](Values row) { return box(Tuple{std::move(row)}); }));
}

Value mapped(const Call& call) {
  const std::span<const Value> collections = call.arguments.subspan(1);
  Values results = across(call.machine, collections,
                          [&](const Values& row) { return call.machine.call(call[0], Arguments{row}); });
  const auto array = std::ranges::find_if(collections, &Value::is_array);
  const Value& model = array == collections.end() ? collections[0] : *array;
  if (results.size() != length_of(model)) return call.machine.make_vector(std::move(results));
  return shaped_like(call.machine, model, std::move(results));
}

void add_makers(Library& library) {
  for (const auto& [name, number] : {std::pair{"zeros", 0}, {"ones", 1}}) {
    library.function(name, 1, 3, [number = number](const Call& call) {
      const bool typed = call[0].kind == Kind::builtin;
      return filled(call.machine, shape_from(call, typed ? 1 : 0),
                    Number::of(typed ? call.type(0) : NumberType::real, number));
    });
  }
  library.function("fill", 2, 3,
                   [](const Call& call) { return filled(call.machine, shape_from(call, 1), call[0]); });
  library
      .function("SVector", 0, Builtin::many,
                [](const Call& call) {
                  const bool converts = call.size() == 1 && call[0].is_collection();
                  return call.machine.make_vector(converts
                                                      ? call.machine.elements(call[0])
                                                      : Values(call.arguments.begin(), call.arguments.end()));
                })
      .prefixes_arrays = true;
  library.alias("SA", "SVector");
  library.function("collect", 1, 1, collected);
  library.function("Vector", 1, 1, collected).prefixes_arrays = true;
  library.function("copy", 1, 1,
                   [](const Call& call) { return call[0].is_array() ? collected(call) : call[0]; });
  library.function("reverse", 1, 1, [](const Call& call) {
    Values items = call.machine.elements(call[0]);
    std::ranges::reverse(items);
    return call[0].as<Tuple>() ? box(Tuple{std::move(items)})
                               : shaped_like(call.machine, call[0], std::move(items));
  });
  library.function("vcat", 0, Builtin::many,
                   [](const Call& call) { return join_down(call.machine, call.arguments); });
  library.function("hcat", 0, Builtin::many,
                   [](const Call& call) { return join_across(call.machine, call.arguments); });
  library.function("range", 0, 3, spaced_range).takes_keywords = true;
  library.function("map", 2, Builtin::many, mapped);
  library.function("ntuple", 2, 2, [](const Call& call) {
    Values items = call.machine.elements(make_indices(count_in(call[1], "the length of a tuple")));
    for (Value& item : items) item = call.machine.call(call[0], {item});
    return box(Tuple{std::move(items)});
  });
}

Value size_of(const Call& call) {
  const Shape shape = shape_of(call[0]);
  Values sizes{Number::count(shape.rows)};
  if (!shape.is_vector()) sizes.emplace_back(Number::count(shape.columns));
  if (call.size() == 1) return box(Tuple{std::move(sizes)});
  const std::size_t dimension = count_in(call[1], "a dimension");
  if (dimension == 0) refuse("dimensions count from 1");
  return dimension <= sizes.size() ? sizes[dimension - 1] : Number::integer(1);
}

void add_queries(Library& library) {
  library.function("length", 1, 1, [](const Call& call) { return Number::count(length_of(call[0])); });
  library.function("size", 1, 2, size_of);
  library.function("eachindex", 1, Builtin::many, [](const Call& call) {
    for (const Value& other : call.arguments) {
      if (length_of(other) != length_of(call[0]))
        refuse("'eachindex' needs equal lengths, not {} and {}", describe(call[0]), describe(other));
    }
    return make_indices(length_of(call[0]));
  });
  library.function("zip", 1, Builtin::many,
                   [](const Call& call) { return zipped(call.machine, call.arguments); });
  library.function("enumerate", 1, 1, [](const Call& call) {
    return zipped(call.machine, Values{make_indices(length_of(call[0])), call[0]});
  });
  for (const std::string_view name : {"first", "last"}) {
    library.function(name, 1, 1, [](const Call& call) {
      const std::size_t length = length_of(call[0]);
      if (length == 0) refuse("an empty collection has no '{}'", call.name);
      return call.machine.element(call[0], call.name == "first" ? 0 : length - 1);
    });
  }
}

struct Reduction {
  std::string_view name;
  /// The built-in function that joins two elements.
  std::string_view step;
  Number neutral;
  bool may_be_empty = true;
};

Value reduce(const Call& call, const Reduction& reduction, const Value& step) {
  Machine& machine = call.machine;
  const Value& collection = call.arguments.back();
  const auto* filtered = collection.as<Filtered>();
  const std::size_t count = filtered ? filtered->items.size() : length_of(collection);
  if (count == 0 && !reduction.may_be_empty) refuse("an empty collection has no '{}'", call.name);
  Value result = reduction.neutral;
  for (std::size_t i = 0; i < count; ++i) {
    Value item = filtered ? filtered->items[i] : machine.element(collection, i);
    if (call.size() == 2) item = machine.call(call[0], {item});
    if (filtered) {
      const Value neutral = item.is_array() && reduction.step == "+"
                                ? times(machine, Number::boolean(0), item)
                                : reduction.neutral;
      item = machine.merge(filtered->kept[i], item, neutral);
    }
    // A lone element is checked and promoted by joining it to the neutral one.
    const bool starts = i == 0 && (count > 1 || item.is_array() || !reduction.may_be_empty);
    result = starts ? item : machine.call(step, {result, item});
  }
  return result;
}

void add_reductions(Library& library) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  for (const Reduction& reduction : {Reduction{"sum", "+", Number::integer(0)},
                                     {"prod", "*", Number::integer(1)},
                                     {"maximum", "max", Number::real(-infinity), false},
                                     {"minimum", "min", Number::real(infinity), false},
                                     {"any", "|", Number::boolean(0)},
                                     {"all", "&", Number::boolean(1)}}) {
    library.function(reduction.name, 1, 2,
                     [reduction, step = library.find(reduction.step)](const Call& call) {
                       return reduce(call, reduction, step);
                     });
  }
}

}  // namespace

void add_collections(Library& library) {
  add_types(library);
  add_makers(library);
  add_queries(library);
  add_reductions(library);
}

}  // namespace deckfn::frontend::julia
