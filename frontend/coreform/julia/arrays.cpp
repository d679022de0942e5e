#include "frontend/coreform/julia/arrays.h"

#include <algorithm>
#include <cmath>

#include "frontend/coreform/julia/builtins.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::julia {
namespace {

/// The positions that indices pick, from 0.
struct Selection {
  std::vector<ir::Value> positions;
  /// Empty for a single element.
  std::optional<Shape> shape;
};

/// In a concatenation, anything but an array is one element.
Shape block_shape(const Value& part) { return part.is_array() ? shape_of(part) : Shape{1}; }

ir::Value position_of(Machine& machine, const Value& index, std::size_t size, const Value& collection) {
  const Number& number = number_in(index, "an index");
  if (number.type == NumberType::boolean) refuse("an index must be a number, not a Bool");
  const ir::Value i = number.value;
  const auto last = static_cast<double>(size);
  if (const auto known = i.constant()) {
    if (*known >= 1 && *known <= last && *known == std::trunc(*known)) return *known - 1;
    refuse("{} has no index {}{}", describe(collection), *known, *known == 0 ? "; Julia counts from 1" : "");
  }
  const ir::Value inside = i >= 1 && i <= last;
  machine.require(number.type == NumberType::real ? inside && equal(i, trunc(i)) : inside);
  return i - 1;
}

Selection select_along(Machine& machine, const Value& index, std::size_t size, const Value& collection) {
  if (index.kind == Kind::colon) return select_along(machine, make_indices(size), size, collection);
  if (!index.is_array()) return {{position_of(machine, index, size, collection)}, {}};
  Selection selection{{}, shape_of(index)};
  for (const Value& item : machine.elements(index))
    selection.positions.push_back(position_of(machine, item, size, collection));
  return selection;
}

Selection select_in(Machine& machine, const Value& collection, std::span<const Value> indices) {
  if (!collection.is_collection() && !collection.is_number())
    refuse("{} cannot be indexed", describe(collection));
  const Shape shape = shape_of(collection);
  if (indices.size() == 1) return select_along(machine, indices[0], shape.size(), collection);
  if (indices.size() != 2) refuse("an array takes 1 or 2 indices, not {}", indices.size());
  const Selection rows = select_along(machine, indices[0], shape.rows, collection);
  const Selection columns = select_along(machine, indices[1], shape.columns, collection);
  Selection both{{}, rows.shape ? rows.shape : columns.shape};
  if (rows.shape && columns.shape)
    both.shape = Shape::matrix(rows.positions.size(), columns.positions.size());
  if (both.shape) machine.reserve(*both.shape);
  for (const ir::Value column : columns.positions) {
    const Number start = multiply(Number::real(column), Number::count(shape.rows));
    for (const ir::Value row : rows.positions) both.positions.push_back(add(Number::real(row), start).value);
  }
  return both;
}

Value element_at(Machine& machine, const Value& collection, ir::Value position) {
  if (const auto known = position.constant())
    return machine.element(collection, static_cast<std::size_t>(*known));
  const Values items = machine.elements(collection);
  if (items.empty()) return Number::real(0);
  std::vector<ir::Value> table;
  NumberType type = NumberType::boolean;
  for (const Value& item : items) {
    if (!item.is_number() || !item.number.is_static()) break;
    table.push_back(item.number.value);
    type = std::max(type, item.number.type);
  }
  if (table.size() == items.size()) return Number::of(type, lookup_numbers(machine.graph(), table, position));
  Value chosen = items.back();
  for (std::size_t i = items.size() - 1; i-- > 0;)
    chosen = machine.merge(equal(position, static_cast<double>(i)), items[i], chosen);
  return chosen;
}

/// The elements of `value`, with its dimensions of size 1 repeated to fill `shape`.
Values stretched(Machine& machine, const Value& value, const Shape& shape) {
  machine.reserve(shape);
  const Shape own = value.is_collection() ? shape_of(value) : Shape{1};
  if ((own.rows != 1 && own.rows != shape.rows) || (own.columns != 1 && own.columns != shape.columns))
    refuse("{} does not fit the size {}×{}", describe(value), shape.rows, shape.columns);
  const Values items = value.is_collection() ? machine.elements(value) : Values{value};
  Values all;
  all.reserve(shape.size());
  for (std::size_t column = 0; column < shape.columns; ++column) {
    for (std::size_t row = 0; row < shape.rows; ++row)
      all.push_back(items[(row % own.rows) + ((column % own.columns) * own.rows)]);
  }
  return all;
}

void require_changeable(const Value& array) {
  if (array.kind != Kind::array) refuse("{} cannot be changed", describe(array));
}

}  // namespace

Value join_down(Machine& machine, std::span<const Value> parts) {
  Shape shape{0, parts.empty() ? 1 : block_shape(parts[0]).columns};
  for (const Value& part : parts) {
    const Shape own = block_shape(part);
    if (own.columns != shape.columns)
      refuse("rows of {} and of {} columns cannot be joined", shape.columns, own.columns);
    machine.reserve(own);
    shape.rows += own.rows;
    if (!own.is_vector()) shape.layout = Shape::Layout::matrix;
  }
  machine.reserve(shape);
  Values items;
  for (std::size_t column = 0; column < shape.columns; ++column) {
    machine.spend(parts.size());
    for (const Value& part : parts) {
      const std::size_t rows = block_shape(part).rows;
      for (std::size_t row = 0; row < rows; ++row)
        items.push_back(part.is_array() ? machine.element(part, row + (column * rows)) : part);
    }
  }
  return machine.make_array(shape, std::move(items));
}

Value join_across(Machine& machine, std::span<const Value> parts) {
  Shape shape = Shape::matrix(parts.empty() ? 0 : block_shape(parts[0]).rows, 0);
  Values items;
  for (const Value& part : parts) {
    const Shape own = block_shape(part);
    if (own.rows != shape.rows) refuse("columns of {} and of {} rows cannot be joined", shape.rows, own.rows);
    shape.columns += own.columns;
    for (Value& item : part.is_array() ? machine.elements(part) : Values{part})
      items.push_back(std::move(item));
  }
  return machine.make_array(shape, std::move(items));
}

std::size_t last_index(const Value& collection, std::size_t which, std::size_t count) {
  if (collection.kind == Kind::scaling) return 0;
  const Shape shape = shape_of(collection);
  if (count == 1) return shape.size();
  return which == 0 ? shape.rows : shape.columns;
}

Value read_at(Machine& machine, const Value& collection, std::span<const Value> indices) {
  if (collection.kind == Kind::scaling && indices.size() == 2) {
    const Number on_diagonal =
        compare(ir::Op::equal, number_in(indices[0], "an index"), number_in(indices[1], "an index"));
    return multiply(on_diagonal, collection.number);
  }
  if (collection.kind == Kind::tuple && indices.size() == 1 && indices[0].kind == Kind::text)
    return field_of(collection, text_in(indices[0], "the name of a field"));
  const Selection selection = select_in(machine, collection, indices);
  if (!selection.shape) return element_at(machine, collection, selection.positions[0]);
  Values items;
  for (const ir::Value position : selection.positions)
    items.push_back(element_at(machine, collection, position));
  if (collection.kind == Kind::tuple) return box(Tuple{std::move(items)});
  return machine.make_array(*selection.shape, std::move(items));
}

Value view_at(Machine& machine, const Value& collection, std::span<const Value> indices) {
  if (collection.kind != Kind::array || std::ranges::all_of(indices, &Value::is_number))
    return read_at(machine, collection, indices);
  const Selection selection = select_in(machine, collection, indices);
  std::vector<std::size_t> positions;
  for (const ir::Value position : selection.positions)
    positions.push_back(count_in(Number::real(position), "the indices of a view"));
  return machine.make_view(collection, *selection.shape, std::move(positions));
}

bool is_past_end(const Value& collection, const Value& index) {
  const std::optional<double> known =
      index.is_number() && collection.is_collection() ? index.number.value.constant() : std::nullopt;
  return known && (*known < 1 || *known > static_cast<double>(length_of(collection)));
}

void write_at(Machine& machine, const Value& array, std::span<const Value> indices, const Value& value,
              bool stretch) {
  if (stretch && std::ranges::all_of(indices, &Value::is_number)) {
    write_all(machine, read_at(machine, array, indices), value);
    return;
  }
  require_changeable(array);
  const Selection selection = select_in(machine, array, indices);
  Values items{value};
  if (selection.shape) {
    if (!stretch && (!value.is_collection() || length_of(value) != selection.shape->size())) {
      refuse("{} cannot be assigned to {}{}", describe(value),
             ir::counted(selection.shape->size(), "element"),
             value.is_number() ? "; '.=' fills them all" : "");
    }
    items = stretch ? stretched(machine, value, *selection.shape) : machine.elements(value);
  }
  for (std::size_t i = 0; i < items.size(); ++i) {
    const auto position = selection.positions[i].constant();
    if (!position)
      refuse("the index of an element that is assigned must not depend on the point or the time");
    machine.store(array, static_cast<std::size_t>(*position), items[i]);
  }
}

void write_all(Machine& machine, const Value& array, const Value& value) {
  require_changeable(array);
  const Values items = stretched(machine, value, shape_of(array));
  for (std::size_t i = 0; i < items.size(); ++i) machine.store(array, i, items[i]);
}

Value filled(Machine& machine, const Shape& shape, const Value& item) {
  machine.reserve(shape);
  return machine.make_array(shape, Values(shape.size(), item));
}

Value copied(Machine& machine, const Value& collection) {
  return machine.make_array(shape_of(collection), machine.elements(collection));
}

Value shaped_like(Machine& machine, const Value& model, Values items) {
  if (model.is_number()) return items[0];
  if (const auto* tuple = model.as<Tuple>()) return box(Tuple{std::move(items), tuple->names});
  return machine.make_array(shape_of(model), std::move(items));
}

Value field_of(const Value& tuple, const std::string& name) {
  if (tuple.kind == Kind::package) {
    Value member = Library::get().member(name);
    if (member.kind == Kind::unset) refuse("{} is not part of the Julia subset", ir::quote(name));
    return member;
  }
  const auto* named = tuple.as<Tuple>();
  const std::vector<std::string> none;
  const std::vector<std::string>& names = named ? named->names : none;
  const auto found = std::ranges::find(names, name);
  if (found == names.end())
    refuse("{} has no field {}{}", describe(tuple), ir::quote(name), ir::suggestion(name, names));
  return named->items[static_cast<std::size_t>(found - names.begin())];
}

Value broadcast(Machine& machine, const Value& function, const Arguments& arguments) {
  Values given(arguments.positional.begin(), arguments.positional.end());
  for (Value& argument : given) {
    const auto* optional = argument.as<Optional>();
    if (!optional || !optional->value.is_number()) argument = machine.collected(machine.present(argument));
    if (argument.kind == Kind::mismatch || (argument.as<Tuple>() && !argument.as<Tuple>()->names.empty()))
      refuse("a dot cannot work on each element of {}; 'Ref' passes it whole", describe(argument));
  }
  if (std::ranges::none_of(given, &Value::is_collection)) return machine.call(function, arguments);
  Shape shape{1};
  for (const Value& argument : given) {
    if (!argument.is_collection()) continue;
    const Shape own = shape_of(argument);
    shape = {shape.rows == 1 ? own.rows : shape.rows, shape.columns == 1 ? own.columns : shape.columns,
             std::max(shape.layout, own.layout)};
  }
  const auto has_column = [](const Value& argument) {
    return argument.is_collection() && shape_of(argument).is_vector();
  };
  if (shape.layout == Shape::Layout::row && std::ranges::any_of(given, has_column))
    shape.layout = Shape::Layout::matrix;

  std::vector<Values> columns;
  for (const Value& argument : given) columns.push_back(stretched(machine, argument, shape));
  Values results;
  Values row(given.size());
  for (std::size_t i = 0; i < shape.size(); ++i) {
    for (std::size_t k = 0; k < given.size(); ++k) row[k] = std::move(columns[k][i]);
    results.push_back(machine.call(function, Arguments{row, arguments.keywords}));
  }
  if (std::ranges::none_of(given, &Value::is_array)) return box(Tuple{std::move(results)});
  return machine.make_array(shape, std::move(results));
}

}  // namespace deckfn::frontend::julia
