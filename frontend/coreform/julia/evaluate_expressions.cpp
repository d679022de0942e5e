#include <array>

#include "frontend/coreform/julia/algebra.h"
#include "frontend/coreform/julia/arrays.h"
#include "frontend/coreform/julia/builtins.h"
#include "frontend/coreform/julia/evaluator.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::julia {
namespace {

bool is_array_prefix(const Value& value) {
  return value.as<Builtin>() && value.as<Builtin>()->prefixes_arrays;
}

}  // namespace

Value Evaluator::run(const Syntax& syntax, const Frame& frame) {
  machine_.spend();
  const auto first_operand = [&] {
    Value operand = value_of(syntax[0], frame);
    machine_.move_to(syntax.span);
    return operand;
  };
  switch (syntax.form) {
    case Form::literal: return syntax.integer ? Number::integer(*syntax.integer) : Number::real(syntax.real);
    case Form::name: return read(syntax, frame);
    case Form::colon: return Kind::colon;
    case Form::last_index: return Number::count(frame.last_index);
    case Form::chain: return chain(syntax, frame);
    case Form::comparison: return comparison(syntax, frame);
    case Form::logic: return logic(syntax, frame);
    case Form::range: return range(syntax, frame);
    case Form::call: return call(syntax, frame);
    case Form::index: return index(syntax, frame);
    case Form::field: return field_of(first_operand(), syntax.text);
    case Form::adjoint: return transposed(machine_, first_operand());
    case Form::annotated: return run(syntax[0], frame);
    case Form::tuple: return tuple(syntax, frame);
    case Form::vector: return machine_.make_vector(items(syntax.children, frame));
    case Form::rows: return rows(syntax, frame);
    case Form::typed_array: {
      const Value array = value_of(syntax[1], frame);
      return with_element_type(first_operand(), array);
    }
    case Form::comprehension:
    case Form::generator: return comprehension(syntax, frame);
    case Form::assignment: return assignment(syntax, frame);
    case Form::definition: return definition(syntax, frame);
    case Form::function: return closure(syntax, frame);
    case Form::block: return block(syntax, frame);
    case Form::branch: return branch(syntax, 0, frame);
    case Form::loop: return loop(syntax, frame);
    case Form::let: return let(syntax, frame);
    case Form::local:
      return syntax[0].form == Form::assignment || syntax[0].form == Form::definition ? run(syntax[0], frame)
                                                                                      : Value();
    case Form::return_value: return leave(syntax, frame.function_end, frame);
    case Form::break_loop: return leave(syntax, frame.loop_end, frame);
    case Form::continue_loop: return leave(syntax, frame.pass_end, frame);
    case Form::assertion:
      return fork(
          syntax, condition(syntax[0], frame), [] { return Value(); }, [&] { return fail_here(syntax); });
    case Form::string: ir::fail(syntax.span, "a string as a value is outside the Julia subset");
    case Form::unsupported:
      ir::fail(syntax.span, "{} is outside the Julia subset", ir::quote(syntax.span.text()));
    default: ir::fail(syntax.span, "{} cannot stand here", ir::quote(syntax.span.text()));
  }
}

Value Evaluator::value_of(const Syntax& syntax, const Frame& frame) {
  Value value = run(syntax, frame);
  if (!machine_.paths().live()) throw PathEnded();
  return value;
}

Value Evaluator::apply_operator(const Syntax& sign, const Value& a, const Value& b, bool dotted) {
  machine_.move_to(sign.span);
  const std::array operands = {a, b};
  const Value& function = globals_[sign.slot];
  return dotted ? broadcast(machine_, function, {operands}) : machine_.call(function, Arguments{operands});
}

Value Evaluator::chain(const Syntax& syntax, const Frame& frame) {
  Value result = value_of(syntax[0], frame);
  for (std::size_t i = 1; i < syntax.size(); i += 2)
    result = apply_operator(syntax[i], result, value_of(syntax[i + 1], frame), syntax[i].dotted);
  return result;
}

Value Evaluator::comparison(const Syntax& syntax, const Frame& frame) {
  Value left = value_of(syntax[0], frame);
  const auto next_test = [&](std::size_t i) {
    const Value previous = std::exchange(left, value_of(syntax[i + 1], frame));
    return apply_operator(syntax[i], previous, left, syntax[i].dotted);
  };
  Value result = next_test(1);
  for (std::size_t i = 3; i < syntax.size(); i += 2) {
    if (result.is_number() && !syntax[i].dotted) {
      result =
          fork(syntax, result.number.value, [&] { return next_test(i); }, [] { return Number::boolean(0); });
    } else {
      const std::array tests = {result, next_test(i)};
      result = broadcast(machine_, Library::get().find("&"), {tests});
    }
    if (!machine_.paths().live()) break;
  }
  return result;
}

Value Evaluator::range(const Syntax& syntax, const Frame& frame) {
  const Values bounds = items(syntax.children, frame);
  machine_.move_to(syntax.span);
  return make_range(bounds.front(), bounds.size() == 3 ? bounds[1] : Number::integer(1), bounds.back());
}

Values Evaluator::items(std::span<const Syntax> list, const Frame& frame, std::vector<Keyword>* keywords) {
  Values values;
  values.reserve(list.size());
  for (const Syntax& item : list) {
    if (keywords && item.form == Form::pair) {
      keywords->push_back({item[0].text, value_of(item[1], frame)});
    } else if (keywords && item.after_semicolon) {
      if (item.form != Form::name) ir::fail(item.span, "only 'name = value' or a name may follow ';'");
      keywords->push_back({item.text, read(item, frame)});
    } else if (item.form == Form::splat) {
      const Value collection = value_of(item[0], frame);
      machine_.move_to(item.span);
      for (Value& element : machine_.elements(collection)) values.push_back(std::move(element));
    } else {
      values.push_back(value_of(item, frame));
    }
  }
  return values;
}

Values Evaluator::indices(const Syntax& index, const Value& collection, const Frame& frame) {
  Frame inner = frame;
  Values values;
  for (std::size_t i = 1; i < index.size(); ++i) {
    machine_.move_to(index.span);
    inner.last_index = last_index(collection, i - 1, index.size() - 1);
    values.push_back(value_of(index[i], inner));
  }
  machine_.move_to(index.span);
  return values;
}

Value Evaluator::index(const Syntax& syntax, const Frame& frame) {
  const Value collection = value_of(syntax[0], frame);
  if (!is_array_prefix(collection)) return read_at(machine_, collection, indices(syntax, collection, frame));
  return with_element_type(collection,
                           machine_.make_vector(items(std::span(syntax.children).subspan(1), frame)));
}

Value Evaluator::with_element_type(const Value& type, const Value& array) {
  if (!is_array_prefix(type))
    refuse("indices are separated by commas, and only a type may stand before an array");
  return type.as<Builtin>()->type ? broadcast(machine_, type, {{&array, 1}}) : array;
}

Value Evaluator::tuple(const Syntax& syntax, const Frame& frame) {
  machine_.spend(Machine::steps_to_allocate);
  std::vector<Keyword> fields;
  Tuple made{items(syntax.children, frame, &fields)};
  if (!fields.empty() && !made.items.empty())
    ir::fail(syntax.span, "a tuple must name all its members or none");
  for (Keyword& field : fields) {
    made.names.emplace_back(field.name);
    made.items.push_back(std::move(field.value));
  }
  return box(std::move(made));
}

Value Evaluator::rows(const Syntax& syntax, const Frame& frame) {
  Values joined;
  for (const Syntax& row : syntax.children) {
    Values parts = items(row.children, frame);
    machine_.move_to(syntax.span);
    if (row.size() > 1) parts = {join_across(machine_, parts)};
    joined.insert(joined.end(), parts.begin(), parts.end());
  }
  return join_down(machine_, joined);
}

}  // namespace deckfn::frontend::julia
