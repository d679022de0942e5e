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

}  // namespace

Machine::Machine(ir::Graph& graph, ClosureRunner run_closure)
    : graph_(graph),
      run_closure_(std::move(run_closure)),
      paths_([this](ir::Value condition, const Value& yes, const Value& no) {
        return merge(condition, yes, no);
      }),
      stack_start_(stack_position()) {}

Machine::~Machine() {
  for (const auto& weak : may_cycle_) {
    if (const auto cells = weak.lock()) cells->clear();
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

Value Machine::call(const Value& function, const Arguments& arguments) {
  if (const auto* builtin = function.as<Builtin>()) return call_builtin(*this, *builtin, arguments);
  const auto* closure = function.as<Closure>();
  if (!closure) {
    refuse("{} cannot be called{}", describe(function),
           function.is_number()       ? "; a product needs '*' here"
           : function.is_collection() ? "; an index goes in [ ]"
                                      : "");
  }
  const ir::Span* caller = place_;
  Value result = run_closure_(*closure, arguments);
  place_ = caller;
  if (!paths_.live()) throw PathEnded();
  return result;
}

Value Machine::make_array(const Shape& shape, Values items) {
  reserve(shape);
  NumberType type = NumberType::boolean;
  for (const Value& item : items) type = item.is_number() ? std::max(type, item.number.type) : type;
  Array array{shape, {}, at_top_level_};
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

std::shared_ptr<Scope> Machine::make_scope(std::shared_ptr<Scope> parent, std::size_t variables) {
  spend(1 + variables);
  return box(Scope{std::move(parent), std::vector<Cell>(variables, paths_.make_cell(Kind::unset))});
}

void Machine::capture(const std::shared_ptr<Scope>& scope) {
  for (const auto* at = &scope; *at && !std::exchange((*at)->captured, true); at = &(*at)->parent)
    may_cycle_.emplace_back(std::shared_ptr<std::vector<Cell>>(*at, &(*at)->variables));
}

Value Machine::element(const Value& collection, std::size_t position) {
  spend();
  if (const auto* tuple = collection.as<Tuple>()) return tuple->items[position];
  if (const auto* range = collection.as<Range>())
    return add(range->first, multiply(Number::count(position), range->step));
  auto* array = collection.as<Array>();
  if (!array) return collection;
  refresh(*array);
  return array->cells[position].value;
}

Values Machine::elements(const Value& collection) {
  const Shape shape = shape_of(collection);
  reserve(shape);
  auto* array = collection.as<Array>();
  if (array) refresh(*array);
  Values items;
  items.reserve(shape.size());
  for (std::size_t i = 0; i < shape.size(); ++i)
    items.push_back(array ? array->cells[i].value : element(collection, i));
  return items;
}

void Machine::refresh(Array& array) {
  if (candidate_changed_) ++cache_time_;
  refresh_from_candidates(array);
}

void Machine::refresh_from_candidates(Array& array) {
  if (!array.yes || array.cached == cache_time_) return;
  spend();
  refresh_from_candidates(*array.yes);
  refresh_from_candidates(*array.no);
  for (std::size_t i = 0; i < array.cells.size(); ++i)
    array.cells[i].value = merge(array.condition, array.yes->cells[i].value, array.no->cells[i].value);
  array.cached = cache_time_;
}

bool Machine::owns_candidates(const Array& array) {
  spend();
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

void Machine::store_where(ir::Value condition, const std::shared_ptr<Array>& array, std::size_t position,
                          const Value& value) {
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
  if (array->global && !at_top_level_)
    refuse("a function cannot change a global array; change a 'copy' of it");
  candidate_changed_ = candidate_changed_ || array->is_candidate;
  Cell& cell = array->cells[position];
  Value stored = value;
  if (value.is_number() && cell.value.is_number()) {
    stored = value.number.widened(std::max(value.number.type, cell.value.number.type));
  } else if (cell.value.is_number()) {
    refuse("an array of numbers cannot hold {}", describe(value));
  } else {
    may_cycle_.emplace_back(std::shared_ptr<std::vector<Cell>>(array, &array->cells));
  }
  paths_.set({array, &cell}, merge(condition, stored, cell.value));
}

Value Machine::merge(ir::Value condition, const Value& yes, const Value& no) {
  spend();
  if (const auto known = condition.constant()) return *known != 0 ? yes : no;
  if (yes.kind == no.kind && (yes.kind == Kind::number || yes.kind == Kind::scaling))
    return {pick(condition, yes.number, no.number), yes.kind};
  if (yes.kind == no.kind && yes.object == no.object) return yes;
  if (is_unassigned_somewhere(yes) || is_unassigned_somewhere(no)) return merge_variables(condition, yes, no);
  if (yes.kind == Kind::mismatch) return yes;
  if (no.kind == Kind::mismatch) return no;
  if (yes.is_collection() && no.is_collection() && shape_of(yes).fits(shape_of(no))) {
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

Value Machine::merge_arrays(ir::Value condition, const Value& yes, const Value& no) {
  const auto candidate = [&](const Value& value) {
    auto array =
        std::static_pointer_cast<Array>((value.as<Array>() ? value : make_vector(elements(value))).object);
    array->is_candidate = true;
    return array;
  };
  const Shape shape = shape_of(yes);
  reserve(shape);
  return box(Array{shape, std::vector<Cell>(shape.size(), paths_.make_cell({})), false, condition,
                   candidate(yes), candidate(no)});
}

}  // namespace deckfn::frontend::julia
