#include <algorithm>
#include <array>

#include "frontend/coreform/julia/arrays.h"
#include "frontend/coreform/julia/builtins.h"

namespace deckfn::frontend::julia {
namespace {

Value spaced_range(const Call& call) {
  constexpr std::array<std::string_view, 4> names = {"start", "stop", "length", "step"};
  std::array<const Value*, 4> given{};
  for (std::size_t i = 0; i < call.size(); ++i) given[i] = &call[i];
  for (std::size_t i = call.size(); i < names.size(); ++i) given[i] = call.keyword(names[i]);
  const auto [start, stop, length, step] = given;
  if (start && stop && !length)
    return make_range(call.machine.graph(), *start, step ? *step : Value(Number::integer(1)), *stop);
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

std::size_t shortest(std::span<const Value> collections) {
  std::size_t count = Builtin::many;
  for (const Value& collection : collections) count = std::min(count, length_of(collection));
  return count;
}

Value zipped(Values collections) {
  if (std::ranges::count(collections, Kind::generator, &Value::kind) > 0)
    refuse("'zip' or 'enumerate' of a generator is outside the Julia subset; 'collect' it first");
  const std::size_t count = shortest(collections);
  return box(Zip{std::move(collections), count});
}

Value mapped(const Call& call) {
  const std::span<const Value> collections = call.arguments.subspan(1);
  const std::size_t count = shortest(collections);
  call.machine.reserve({count});
  Values results;
  for (std::size_t i = 0; i < count; ++i) {
    Values row;
    for (const Value& collection : collections) row.push_back(call.machine.element(collection, i));
    results.push_back(call.machine.call(call[0], Arguments{row}));
  }
  const auto array = std::ranges::find_if(collections, &Value::is_array);
  const Value& model = array == collections.end() ? collections[0] : *array;
  if (results.size() != length_of(model)) return call.machine.make_vector(std::move(results));
  return shaped_like(call.machine, model, std::move(results));
}

/// What was one array stays one.
Value deep_copy(Machine& machine, const Value& value, std::map<const void*, Value>& done) {
  if (value.kind == Kind::closure || value.kind == Kind::generator || value.kind == Kind::zip ||
      value.kind == Kind::optional)
    refuse("a 'deepcopy' of {} is outside the Julia subset", describe(value));
  if (value.kind != Kind::array && value.kind != Kind::tuple) return value;
  if (const auto found = done.find(value.object.get()); found != done.end()) return found->second;
  Values items = machine.elements(value);
  for (Value& item : items) {
    const auto* array = item.as<Array>();
    if (array && (array->base || array->yes))
      refuse(
          "a 'deepcopy' of what holds a view, or an array that a condition chose, is outside the Julia "
          "subset");
    item = deep_copy(machine, item, done);
  }
  return done[value.object.get()] = shaped_like(machine, value, std::move(items));
}

Value constant_array(const Call& call, double number) {
  const auto* type = call[0].as<Builtin>();
  if (type && !type->type && call.size() == 1)
    return filled(call.machine, static_shape(*type), Number::real(number));
  return filled(call.machine, call.shape(type ? 1 : 0),
                Number::of(type ? call.type(0) : NumberType::real, number));
}

Value similar(const Call& call) {
  const std::size_t sizes = call.size() > 1 && call[1].kind == Kind::builtin ? 2 : 1;
  const Shape shape = call.size() > sizes ? call.shape(sizes) : shape_of(call[0]);
  return unwritten(call.machine, shape, sizes == 2 ? call[1] : element_type_of(call.machine, call[0]));
}

Value filtered(const Call& call) {
  Values kept;
  for (Value& item : call.machine.elements(call[1])) {
    const auto holds = condition_in(call.machine.call(call[0], {item}), "a filter").constant();
    if (!holds) refuse("the test of 'filter' must not depend on the point or the time");
    if (*holds != 0) kept.push_back(std::move(item));
  }
  return call[1].as<Tuple>() ? box(Tuple{std::move(kept)}) : call.machine.make_vector(std::move(kept));
}

Value sorted(const Call& call) {
  if (!shape_of(call[0]).is_vector()) refuse("'sort' needs a vector, not {}", describe(call[0]));
  Values items = call.machine.elements(call[0]);
  for (std::size_t end = 1; end < items.size(); ++end) {
    for (std::size_t i = end; i > 0; --i) {
      call.machine.spend(4);
      const Number low = number_in(items[i - 1], "each element");
      const Number high = number_in(items[i], "each element");
      // NaN goes last.
      const ir::Value swaps =
          compare(ir::Op::less, high, low).value || compare(ir::Op::not_equal, low, low).value;
      items[i - 1] = pick(swaps, high, low);
      items[i] = pick(swaps, low, high);
      if (swaps.constant() == 0) break;
    }
  }
  return call.machine.make_vector(std::move(items));
}

void add_makers(Library& library) {
  library.function("zeros", 1, 3, [](const Call& call) { return constant_array(call, 0); });
  library.function("ones", 1, 3, [](const Call& call) { return constant_array(call, 1); });
  for (const std::string_view name : {"trues", "falses"}) {
    library.function(name, 1, 2, [](const Call& call) {
      return filled(call.machine, call.shape(0), Number::boolean(call.name == "trues" ? 1 : 0));
    });
  }
  library.function("similar", 1, 4, similar);
  library.function("fill", 2, 3,
                   [](const Call& call) { return filled(call.machine, call.shape(1), call[0]); });
  library.function("collect", 1, 1, [](const Call& call) { return copied(call.machine, call[0]); });
  library.function("copy", 1, 1, [](const Call& call) {
    return call[0].is_array() ? copied(call.machine, call[0]) : call[0];
  });
  library.function("deepcopy", 1, 1, [](const Call& call) {
    std::map<const void*, Value> done;
    return deep_copy(call.machine, call[0], done);
  });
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
  library.function("repeat", 2, 3, [](const Call& call) {
    if (!call[0].is_array()) refuse("'repeat' needs an array, not {}", describe(call[0]));
    const Shape times = call.shape(1);
    call.machine.reserve(times);
    const Value column = join_down(call.machine, Values(times.rows, call[0]));
    return times.is_vector() ? column : join_across(call.machine, Values(times.columns, column));
  });
  library.function("range", 0, 3, spaced_range).keywords = {"start", "stop", "length", "step"};
  library.function("LinRange", 3, 3, spaced_range).admits = [](const Value& value) {
    return value.is_array() ? Fit::perhaps : Fit::no;
  };
  library.function("map", 2, Builtin::many, mapped);
  library.function("filter", 2, 2, filtered);
  library.function("sort", 1, 1, sorted);
  library.function("ntuple", 2, 2, [](const Call& call) {
    const auto* type = call[1].as<Builtin>();
    const Value& length = type && type->parameters.size() == 1 ? type->parameters[0] : call[1];
    Values items = call.machine.elements(make_indices(count_in(length, "the length of a tuple")));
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
  library.function("isempty", 1, 1,
                   [](const Call& call) { return Number::boolean(length_of(call[0]) == 0 ? 1 : 0); });
  library.function("ndims", 1, 1, [](const Call& call) {
    return Number::integer(call[0].is_number() ? 0 : shape_of(call[0]).is_vector() ? 1 : 2);
  });
  library.function("firstindex", 1, 2, [](const Call&) { return Number::integer(1); });
  library.function("lastindex", 1, 2, [](const Call& call) {
    return call.size() == 1 ? Number::count(length_of(call[0])) : size_of(call);
  });
  library.function("axes", 2, 2,
                   [](const Call& call) { return make_indices(count_in(size_of(call), "a size")); });
  library.function("getindex", 2, 3, [](const Call& call) {
    return read_at(call.machine, call[0], call.arguments.subspan(1));
  });
  library
      .function("zip", 1, Builtin::many,
                [](const Call& call) { return zipped({call.arguments.begin(), call.arguments.end()}); })
      .role = Builtin::Role::iterates;
  library
      .function("enumerate", 1, 1,
                [](const Call& call) { return zipped({make_indices(Builtin::many), call[0]}); })
      .role = Builtin::Role::iterates;
  library.function("values", 1, 1, [](const Call& call) {
    return call[0].as<Tuple>() ? box(Tuple{call.machine.elements(call[0])}) : call[0];
  });
  library.function("only", 1, 1, [](const Call& call) {
    if (length_of(call[0]) != 1) refuse("'only' needs one element, not {}", describe(call[0]));
    return call.machine.element(call[0], 0);
  });
  for (const std::string_view name : {"first", "last"}) {
    library.function(name, 1, 1, [](const Call& call) {
      const std::size_t length = length_of(call[0]);
      if (length == 0) refuse("an empty collection has no '{}'", call.name);
      return call.machine.element(call[0], call.name == "first" ? 0 : length - 1);
    });
  }
}

}  // namespace

void add_collections(Library& library) {
  add_makers(library);
  add_queries(library);
}

}  // namespace deckfn::frontend::julia
