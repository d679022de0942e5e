// The functions that change an array, and those whose result shares the storage of one.

#include <algorithm>

#include "frontend/coreform/julia/algebra.h"
#include "frontend/coreform/julia/arrays.h"
#include "frontend/coreform/julia/builtins.h"

namespace deckfn::frontend::julia {
namespace {

const Value& array_in(const Call& call, std::size_t i) {
  if (!call[i].is_array()) refuse("'{}' needs an array, not {}", call.name, describe(call[i]));
  return call[i];
}

template <class Position>
Value view_of(Machine& machine, const Value& array, const Shape& shape, const Position& position) {
  machine.reserve(shape);
  std::vector<std::size_t> positions;
  for (std::size_t column = 0; column < shape.columns; ++column) {
    for (std::size_t row = 0; row < shape.rows; ++row) positions.push_back(position(row, column));
  }
  return machine.make_view(array, shape, std::move(positions));
}

Value reshaped(const Call& call, const Shape& shape) {
  const Value& array = array_in(call, 0);
  call.machine.reserve(shape);
  if (shape.size() != length_of(array))
    refuse("{} does not fit the size {}×{}", describe(array), shape.rows, shape.columns);
  if (shape.is_vector() && shape_of(array).is_vector()) return array;
  return view_of(call.machine, array, shape,
                 [&](std::size_t row, std::size_t column) { return row + (column * shape.rows); });
}

/// One size may be `:`, for what is left.
Value reshape(const Call& call) {
  Values sizes(call.arguments.begin() + 1, call.arguments.end());
  if (sizes.size() == 1 && sizes[0].as<Tuple>()) sizes = call.machine.elements(sizes[0]);
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    if (sizes[i].kind != Kind::colon) continue;
    const std::size_t other = sizes.size() == 2 ? count_in(sizes[1 - i], "the size of an array") : 1;
    sizes[i] = Number::count(length_of(call[0]) / std::max<std::size_t>(other, 1));
  }
  return reshaped(call, Call{call.machine, call.name, sizes, {}, {}}.shape(0));
}

Value diagonal_of(Machine& machine, const Value& matrix) {
  const Shape shape = shape_of(matrix);
  return view_of(machine, matrix, {std::min(shape.rows, shape.columns)},
                 [&](std::size_t row, std::size_t) { return row * (shape.rows + 1); });
}

Value diagonal_matrix(const Call& call) {
  const Value entries = shape_of(array_in(call, 0)).is_vector()
                            ? call[0]
                            : copied(call.machine, diagonal_of(call.machine, call[0]));
  const std::size_t size = length_of(entries);
  return view_of(call.machine, entries, Shape::matrix(size, size),
                 [](std::size_t row, std::size_t column) { return row == column ? row : Array::zero; });
}

Value symmetric(const Call& call) {
  const Shape shape = shape_of(array_in(call, 0));
  if (shape.is_vector() || shape.rows != shape.columns)
    refuse("'Symmetric' needs a square matrix, not {}", describe(call[0]));
  const bool lower = call.size() == 2 && text_in(call[1], "the triangle") == "L";
  return view_of(call.machine, call[0], shape, [&](std::size_t row, std::size_t column) {
    return (row > column) == lower ? row + (column * shape.rows) : column + (row * shape.rows);
  });
}

Value slices(const Call& call) {
  const bool by_rows = call.name == "eachrow";
  const Shape shape = shape_of(array_in(call, 0));
  Values all;
  for (std::size_t i = 1; i <= (by_rows ? shape.rows : shape.columns); ++i) {
    Values indices{Kind::colon, Kind::colon};
    indices[by_rows ? 0 : 1] = Number::count(i);
    all.push_back(view_at(call.machine, call[0], indices));
  }
  return call.machine.make_vector(std::move(all));
}

void add_views(Library& library) {
  const auto some_matrix = [](const Value& value) { return value.is_array() ? Fit::perhaps : Fit::no; };
  library.function("vec", 1, 1, [](const Call& call) { return reshaped(call, {length_of(call[0])}); });
  library.function("reshape", 2, 3, reshape);
  library.function("view", 2, 3, [](const Call& call) {
    if (std::ranges::all_of(call.arguments.subspan(1), &Value::is_number))
      refuse("a view of one element is outside the Julia subset");
    return view_at(call.machine, call[0], call.arguments.subspan(1));
  });
  library.function("Diagonal", 1, 1, diagonal_matrix).admits = some_matrix;
  library.function("Symmetric", 1, 2, symmetric).admits = some_matrix;
  library.function("eachrow", 1, 1, slices);
  library.function("eachcol", 1, 1, slices);
  library.function("diagm", 1, 1,
                   [](const Call& call) { return copied(call.machine, diagonal_matrix(call)); });
  library.function("diag", 1, 1, [](const Call& call) {
    return copied(call.machine, diagonal_of(call.machine, array_in(call, 0)));
  });
}

/// Stores all of `source` in the first elements of `target`.
Value copy_into(Machine& machine, const Value& target, const Value& source) {
  const Value items = machine.make_vector(machine.elements(source));
  write_at(machine, target, Values{make_indices(length_of(items))}, items, false);
  return target;
}

Value overwritten(const Call& call, const Value& source) {
  if (length_of(call[0]) != length_of(source))
    refuse("'{}' needs equal sizes, not {} and {}", call.name, describe(call[0]), describe(source));
  return copy_into(call.machine, call[0], source);
}

void add_changes(Library& library) {
  library.function("copyto!", 2, 2,
                   [](const Call& call) { return copy_into(call.machine, call[0], call[1]); });
  library.function("copy!", 2, 2, [](const Call& call) { return overwritten(call, call[1]); });
  library.function("fill!", 2, 2, [](const Call& call) {
    return overwritten(call, filled(call.machine, shape_of(call[0]), call[1]));
  });
  library.function("mul!", 3, 3,
                   [](const Call& call) { return overwritten(call, times(call.machine, call[1], call[2])); });
  library.function("normalize!", 1, 1, [](const Call& call) {
    return overwritten(call, over(call.machine, call[0], norm(call.machine, call[0], 2)));
  });
  for (const std::string_view name : {"sort!", "reverse!"}) {
    library.function(name, 1, 1, [plain = library.find(name.substr(0, name.size() - 1))](const Call& call) {
      return overwritten(call, call.machine.call(plain, {call[0]}));
    });
  }
  library
      .function("push!", 2, Builtin::many,
                [](const Call& call) {
                  for (const Value& item : call.arguments.subspan(1)) call.machine.push(call[0], item);
                  return call[0];
                })
      .role = Builtin::Role::iterates;
  library.function("append!", 2, Builtin::many, [](const Call& call) {
    for (const Value& collection : call.arguments.subspan(1)) {
      for (const Value& item : call.machine.elements(collection)) call.machine.push(call[0], item);
    }
    return call[0];
  });
  library.function("sizehint!", 2, 2, [](const Call& call) { return call[0]; });
}

}  // namespace

void add_shared_storage(Library& library) {
  add_views(library);
  add_changes(library);
}

}  // namespace deckfn::frontend::julia
