#include "frontend/coreform/julia/machine.h"

#include <algorithm>

#include "frontend/coreform/julia/builtins.h"
#include "frontend/coreform/julia/limits.h"

namespace deckfn::frontend::julia {
namespace {

std::uintptr_t stack_position() { return reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0)); }

bool is_unassigned_somewhere(const Value& value) {
  return value.kind == Kind::unset || value.kind == Kind::partial;
}

Partial as_partial(const Value& value) {
  if (const auto* partial = value.as<Partial>()) return *partial;
  return {value, value.kind == Kind::unset ? 0 : 1};
}

bool is_nothing_somewhere(const Value& value) {
  return value.kind == Kind::nothing || value.kind == Kind::optional;
}

Optional as_optional(const Value& value) {
  if (const auto* optional = value.as<Optional>()) return *optional;
  return {value, value.kind == Kind::nothing ? 0 : 1};
}

bool is_same_text(const Value& a, const Value& b) {
  const auto* first = a.as<Text>();
  const auto* second = b.as<Text>();
  return first && second && first->sort == second->sort && first->text == second->text;
}

/// The shape on the path where it has grown most, which reads no cell.
Shape largest_shape(const Value& collection) {
  const auto* array = collection.as<Array>();
  if (!array || !array->growth) return shape_of(collection);
  return {array->cells.size() + array->growth->cells.size()};
}

Value stored_element(Array& array, std::size_t position) {
  if (!array.base) return array.cell(position).value;
  // As a Bool, the zero of a Diagonal stays 0 when it meets an infinity.
  return array.positions[position] == Array::zero ? Number::boolean(0)
                                                  : array.base->cell(array.positions[position]).value;
}

}  // namespace

Machine::Machine(ir::Graph& graph, Runner& runner)
    : graph_(graph),
      runner_(runner),
      paths_([this](ir::Value condition, const Value& yes, const Value& no) {
        return merge(condition, yes, no);
      }),
      stack_start_(stack_position()) {}

Machine::~Machine() {
  for (const auto& weak : captured_scopes_) {
    if (const auto scope = weak.lock()) scope->variables.clear();
  }
  for (const auto& weak : changed_containers_) {
    if (const auto array = weak.lock()) *array = {};
  }
}

void Machine::spend(std::size_t steps) {
  steps_ += steps;
  if (steps_ + paths_.work() > limits::julia_steps) throw OutOfSteps();
  // What is left is for the parser, for messages and for the host's thread-local data.
  if (stack_start_ > stack_position() + (limits::julia_stack_bytes / 4 * 3))
    refuse("calls or values are nested too deeply");
}

void Machine::reserve(const Shape& shape) {
  const auto size = static_cast<double>(shape.rows) * static_cast<double>(shape.columns);
  if (std::max({size, static_cast<double>(shape.rows), static_cast<double>(shape.columns)}) >
      limits::julia_array_elements)
    refuse("an array of {}×{} is past the limit of {} elements", shape.rows, shape.columns,
           limits::julia_array_elements);
  spend(shape.size());
}

void Machine::require(ir::Value holds) {
  if (holds.constant() == 1) return;
  if (at_top_level_) refuse("this throws an error while the top-level statements run");
  spend(steps_to_allocate);
  unmet_ = unmet_ || (paths_.path() && !holds);
}

Value Machine::present(Value value) {
  if (const auto* optional = value.as<Optional>()) {
    require(optional->present);
    value = Value(optional->value);
  }
  if (auto* array = value.as<Array>(); array && array->unverified) refresh(*array);
  return value;
}

Value Machine::call(const Value& function, const Arguments& arguments) {
  if (const auto* builtin = function.as<Builtin>()) {
    runner_.require_own_method(*builtin, arguments);
    Value result = call_builtin(*this, *builtin, arguments);
    if (!paths_.live()) throw PathEnded();
    return result;
  }
  if (function.kind == Kind::scaling && arguments.positional.size() == 1)
    return call(Library::get().find("Diagonal"),
                {call(Library::get().find("fill"), {function.number, arguments.positional[0]})});
  const auto* closure = function.as<Closure>();
  if (!closure) {
    refuse("{} cannot be called{}", describe(function),
           function.is_number()       ? "; a product needs '*' here"
           : function.is_collection() ? "; an index goes in [ ]"
                                      : "");
  }
  const ir::Span* caller = place_;
  Value result = runner_.run_closure(*closure, arguments);
  place_ = caller;
  if (!paths_.live()) throw PathEnded();
  return result;
}

Value Machine::make_array(const Shape& shape, Values items) {
  reserve(shape);
  NumberType type = NumberType::boolean;
  for (Value& item : items) {
    if (item.kind == Kind::optional) item = present(item);
    if (item.is_number()) type = std::max(type, item.number.type);
  }
  Array array{shape, {}, paths_.make_cell({}).born, at_top_level_};
  array.cells.reserve(items.size());
  for (Value& item : items) {
    if (item.is_number()) item.number = item.number.widened(type);
    array.cells.push_back(paths_.make_cell(std::move(item)));
  }
  return box(std::move(array));
}

Value Machine::make_vector(Values items) {
  const Shape shape{items.size()};
  return make_array(shape, std::move(items));
}

Value Machine::make_view(const Value& collection, const Shape& shape, std::vector<std::size_t> positions) {
  reserve(shape);
  Array view{shape};
  view.base = std::static_pointer_cast<Array>(
      (collection.as<Array>() ? collection : make_vector(elements(collection))).object);
  if (view.base->base) {
    for (std::size_t& position : positions) {
      if (position != Array::zero) position = view.base->positions[position];
    }
    view.base = std::shared_ptr(view.base->base);
  }
  view.positions = std::move(positions);
  return box(std::move(view));
}

std::shared_ptr<Scope> Machine::make_scope(std::shared_ptr<Scope> parent, std::size_t variables) {
  spend(1 + variables);
  return box(Scope{std::move(parent), std::vector<Cell>(variables, paths_.make_cell(Kind::unset))});
}

void Machine::capture(const std::shared_ptr<Scope>& scope) {
  for (const auto* at = &scope; *at && !std::exchange((*at)->captured, true); at = &(*at)->parent)
    captured_scopes_.emplace_back(*at);
}

Value Machine::element(const Value& collection, std::size_t position) {
  spend();
  if (const auto* tuple = collection.as<Tuple>()) return tuple->items[position];
  if (const auto* range = collection.as<Range>())
    return add(range->first, multiply(Number::count(position), range->step));
  if (const auto* zip = collection.as<Zip>()) {
    Tuple row;
    for (const Value& part : zip->collections) row.items.push_back(element(part, position));
    return box(std::move(row));
  }
  auto* array = collection.as<Array>();
  if (!array) return collection;
  refresh(*array);
  return stored_element(*array, position);
}

Values Machine::elements(const Value& collection) {
  const Shape shape = shape_of(collection);
  reserve(shape);
  auto* array = collection.as<Array>();
  if (array) refresh(*array);
  Values items;
  items.reserve(shape.size());
  for (std::size_t i = 0; i < shape.size(); ++i)
    items.push_back(array ? stored_element(*array, i) : element(collection, i));
  return items;
}

Value Machine::collected(Value value) {
  const auto* generator = value.as<Generator>();
  if (!generator) return value;
  const ir::Span* consumer = place_;
  Value array = runner_.collect(*generator);
  place_ = consumer;
  return array;
}

void Machine::for_each(const Value& collection, const Visit& visit) {
  if (const auto* generator = collection.as<Generator>()) {
    const ir::Span* consumer = place_;
    runner_.run_generator(*generator, [&](const Value& item) {
      place_ = consumer;
      visit(item);
    });
    place_ = consumer;
    return;
  }
  for (std::size_t i = 0; paths_.live() && i < length_of(collection); ++i) visit(element(collection, i));
}

void Machine::refresh(Array& array) {
  if (candidate_changed_) ++cache_time_;
  refresh_from_candidates(array);
}

void Machine::refresh_from_candidates(Array& array) {
  if (array.base) return refresh_from_candidates(*array.base);
  if (!array.yes || array.cached == cache_time_) return;
  spend();
  refresh_from_candidates(*array.yes);
  refresh_from_candidates(*array.no);
  if (!array.yes->current_shape().fits(array.shape) || !array.no->current_shape().fits(array.shape))
    refuse("the length that 'push!' gives an array must not depend on the point or the time");
  array.unverified = false;
  for (std::size_t i = 0; i < array.cells.size(); ++i)
    array.cells[i].value =
        merge(array.condition, stored_element(*array.yes, i), stored_element(*array.no, i));
  array.cached = cache_time_;
}

bool Machine::owns_candidates(const Array& array) {
  spend();
  if (array.base) return false;
  return !array.yes || (array.yes.use_count() == 1 && array.no.use_count() == 1 &&
                        owns_candidates(*array.yes) && owns_candidates(*array.no));
}

bool Machine::may_be(const Array& array, const Array& candidate) {
  spend();
  return &array == &candidate ||
         (array.yes && (may_be(*array.yes, candidate) || may_be(*array.no, candidate)));
}

void Machine::store(const Value& array, std::size_t position, const Value& value) {
  store_where(1, std::static_pointer_cast<Array>(array.object), position, value);
}

void Machine::require_changeable(const Array& array) const {
  if (array.frozen) refuse("{}; change a 'copy' of it", array.frozen);
  if (array.global && !at_top_level_)
    refuse("a function cannot change a global array; change a 'copy' of it");
}

void Machine::push(const Value& vector, const Value& value) {
  const auto array = vector.as<Array>() ? std::static_pointer_cast<Array>(vector.object) : nullptr;
  if (!array || array->base || !array->shape.is_vector()) refuse("{} cannot grow", describe(vector));
  if (array->yes || array->is_candidate)
    refuse(
        "a condition on the point or the time has chosen between this array and another, so it cannot grow");
  require_changeable(*array);
  const std::size_t length = length_of(vector);
  spend(steps_to_allocate);
  if (length == limits::julia_array_elements) reserve({length + 1});
  if (!array->growth)
    array->growth = std::make_unique<Array::Growth>(Array::Growth{{Number::count(length), array->born}});
  if (length == array->cells.size() + array->growth->cells.size())
    array->growth->cells.push_back({{}, array->born});
  Value stored = present(value);
  if (!stored.is_number()) {
    changed_containers_.emplace_back(array);
  } else if (length > 0 && array->cell(0).value.is_number()) {
    stored = stored.number.widened(std::max(stored.number.type, array->cell(0).value.number.type));
  }
  paths_.set({array, &array->cell(length)}, std::move(stored));
  paths_.set({array, &array->growth->length}, Number::count(length + 1));
}

void Machine::store_where(ir::Value condition, const std::shared_ptr<Array>& array, std::size_t position,
                          const Value& value) {
  if (array->base) {
    if (array->positions[position] == Array::zero) refuse("only the diagonal of a Diagonal can be changed");
    return store_where(condition, array->base, array->positions[position], value);
  }
  require_changeable(*array);
  if (owns_candidates(*array) && array->yes) {
    // Nothing else can see them, so the choice becomes an array in its own right.
    refresh(*array);
    array->yes = array->no = nullptr;
  }
  if (array->yes) {
    store_where(condition && array->condition, array->yes, position, value);
    store_where(condition && !array->condition, array->no, position, value);
    return;
  }
  candidate_changed_ = candidate_changed_ || array->is_candidate;
  Cell& cell = array->cell(position);
  Value stored = value;
  if (value.is_number() && cell.value.is_number()) {
    stored = value.number.widened(std::max(value.number.type, cell.value.number.type));
  } else if (cell.value.is_number()) {
    refuse("an array of numbers cannot hold {}", describe(value));
  } else {
    changed_containers_.emplace_back(array);
  }
  paths_.set({array, &cell}, merge(condition, stored, cell.value));
}

Value Machine::merge(ir::Value condition, const Value& yes, const Value& no) {
  spend();
  if (const auto known = condition.constant()) return *known != 0 ? yes : no;
  if (yes.kind == no.kind && (yes.kind == Kind::number || yes.kind == Kind::scaling))
    return {pick(condition, yes.number, no.number), yes.kind};
  if (yes.kind == no.kind && (yes.object == no.object || is_same_text(yes, no))) return yes;
  if (is_unassigned_somewhere(yes) || is_unassigned_somewhere(no)) return merge_variables(condition, yes, no);
  if (is_nothing_somewhere(yes) || is_nothing_somewhere(no)) return merge_with_nothing(condition, yes, no);
  if (yes.kind == Kind::mismatch) return yes;
  if (no.kind == Kind::mismatch) return no;
  // Turning a `zip` into an array would read cells.
  const bool is_lazy = yes.kind == Kind::zip || no.kind == Kind::zip;
  if (!is_lazy && yes.is_collection() && no.is_collection() && largest_shape(yes).fits(largest_shape(no))) {
    const auto* first = yes.as<Tuple>();
    const auto* second = no.as<Tuple>();
    if (!first || !second) return merge_arrays(condition, yes, no);
    if (first->names == second->names) {
      Tuple merged{{}, first->names};
      for (std::size_t i = 0; i < first->items.size(); ++i)
        merged.items.push_back(merge(condition, first->items[i], second->items[i]));
      return box(std::move(merged));
    }
  }
  return box(Mismatch{yes, no, place_});
}

Value Machine::merge_variables(ir::Value condition, const Value& yes, const Value& no) {
  const Partial first = as_partial(yes);
  const Partial second = as_partial(no);
  Value value = yes.kind == Kind::unset ? second.value : first.value;
  if (yes.kind != Kind::unset && no.kind != Kind::unset) value = merge(condition, first.value, second.value);
  const Number assigned = pick(condition, Number::boolean(first.assigned), Number::boolean(second.assigned));
  return box(Partial{std::move(value), assigned.value});
}

Value Machine::merge_with_nothing(ir::Value condition, const Value& yes, const Value& no) {
  const Optional first = as_optional(yes);
  const Optional second = as_optional(no);
  Value value = yes.kind == Kind::nothing ? second.value : first.value;
  if (yes.kind != Kind::nothing && no.kind != Kind::nothing)
    value = merge(condition, first.value, second.value);
  const Number present = pick(condition, Number::boolean(first.present), Number::boolean(second.present));
  return box(Optional{std::move(value), present.value});
}

Value Machine::merge_arrays(ir::Value condition, const Value& yes, const Value& no) {
  const Shape shape = largest_shape(yes);
  reserve(shape);
  const Cell empty = paths_.make_cell({});
  Array chosen{shape, std::vector<Cell>(shape.size(), empty), empty.born};
  const auto candidate = [&](const Value& value) {
    auto array =
        std::static_pointer_cast<Array>((value.as<Array>() ? value : make_vector(elements(value))).object);
    array->is_candidate = true;
    if (array->base) array->base->is_candidate = true;
    chosen.unverified = chosen.unverified || array->growth || array->unverified;
    return array;
  };
  chosen.condition = condition;
  chosen.yes = candidate(yes);
  chosen.no = candidate(no);
  return box(std::move(chosen));
}

}  // namespace deckfn::frontend::julia
