#include <algorithm>
#include <array>

#include "frontend/coreform/julia/algebra.h"
#include "frontend/coreform/julia/arrays.h"
#include "frontend/coreform/julia/evaluator.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::julia {
namespace {

bool is_array_prefix(const Value& value) { return value.as<Builtin>() && value.as<Builtin>()->admits; }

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
    case Form::string:
    case Form::symbol:
    case Form::character: return box(Text{syntax.form, syntax.text});
    case Form::interpolation: run_for_effects(syntax.children, frame); return box(Text{});
    case Form::name:
      if (syntax.dotted)
        ir::fail(syntax.span, "an operator with a dot as a value is outside the Julia subset");
      return read(syntax, frame);
    case Form::colon: return Kind::colon;
    case Form::last_index: return Number::count(frame.last_index);
    case Form::chain: return chain(syntax, frame);
    case Form::comparison: return comparison(syntax, frame);
    case Form::logic: return logic(syntax, frame);
    case Form::range: return range(syntax, frame);
    case Form::call: return call(syntax, frame);
    case Form::curly: return with_parameters(syntax, frame);
    case Form::view:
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
    case Form::generator: return generator(syntax, frame);
    case Form::function: return closure(syntax, frame);
    default: return run_statement(syntax, frame);
  }
}

Value Evaluator::run_statement(const Syntax& syntax, const Frame& frame) {
  switch (syntax.form) {
    case Form::assignment: return assignment(syntax, frame);
    case Form::definition: return definition(syntax, frame);
    case Form::extension: return extend(syntax, Library::get().member(syntax[0].text));
    case Form::import: return import(syntax);
    case Form::opaque: write(syntax[0], box(Opaque{&syntax}), frame); return {};
    case Form::block: return block(syntax, frame);
    case Form::branch: return branch(syntax, 0, frame);
    case Form::loop: return loop(syntax, frame);
    case Form::while_loop: return while_loop(syntax, frame);
    case Form::let: return let(syntax, frame);
    case Form::global:
    case Form::local:
      return syntax[0].form == Form::assignment || syntax[0].form == Form::definition ? run(syntax[0], frame)
                                                                                      : Value();
    case Form::return_value: return leave(syntax, frame.function_end, frame);
    case Form::break_loop: return leave(syntax, frame.loop_end, frame);
    case Form::continue_loop: return leave(syntax, frame.pass_end, frame);
    case Form::assertion:
      return fork(
          syntax, condition(syntax[0], frame), [] { return Value(); }, [&] { return fail_here(syntax); });
    case Form::printing: run_for_effects(syntax.children, frame); return {};
    case Form::unsupported: ir::fail(syntax.span, "{}", syntax.text);
    default: ir::fail(syntax.span, "{} cannot stand here", ir::quote(syntax.span.text()));
  }
}

Value Evaluator::held(const Syntax& syntax, const Frame& frame) {
  Value value = run(syntax, frame);
  if (!machine_.paths().live()) throw PathEnded();
  return value;
}

Value Evaluator::value_of(const Syntax& syntax, const Frame& frame) {
  return machine_.present(held(syntax, frame));
}

bool Evaluator::may_have_effect(const Syntax& syntax) {
  machine_.spend();
  if (syntax.form == Form::assignment || syntax.form == Form::return_value) return true;
  if (syntax.form == Form::call && syntax[0].form != Form::field &&
      (syntax[0].form != Form::name || syntax[0].scopes_out != Syntax::global))
    return true;
  if (syntax.form == Form::name || syntax.form == Form::field) {
    if (syntax.text.size() > 1 && syntax.text.ends_with('!')) return true;
  }
  if (syntax.form == Form::name)
    return syntax.scopes_out == Syntax::global && globals_[syntax.slot].kind == Kind::closure;
  const std::size_t first = syntax.form == Form::pair ? 1 : 0;
  return std::ranges::any_of(std::span(syntax.children).subspan(first),
                             [&](const Syntax& child) { return may_have_effect(child); });
}

void Evaluator::run_for_effects(std::span<const Syntax> list, const Frame& frame) {
  for (const Syntax& item : list) {
    if (may_have_effect(item))
      held(item.form == Form::pair || item.form == Form::splat ? item.children.back() : item, frame);
  }
}

Value Evaluator::apply_operator(const Syntax& sign, const Value& a, const Value& b, bool dotted,
                                const Frame& frame) {
  machine_.move_to(sign.span);
  const std::array operands = {a, b};
  const Value function = read(sign, frame);
  return dotted ? broadcast(machine_, function, {operands}) : machine_.call(function, Arguments{operands});
}

Value Evaluator::chain(const Syntax& syntax, const Frame& frame) {
  Value result = held(syntax[0], frame);
  for (std::size_t i = 1; i < syntax.size(); i += 2)
    result = apply_operator(syntax[i], result, held(syntax[i + 1], frame), syntax[i].dotted, frame);
  return result;
}

Value Evaluator::comparison(const Syntax& syntax, const Frame& frame) {
  Value left = held(syntax[0], frame);
  const auto next_test = [&](std::size_t i) {
    const Value previous = std::exchange(left, held(syntax[i + 1], frame));
    return apply_operator(syntax[i], previous, left, syntax[i].dotted, frame);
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
  Values bounds;
  for (const Syntax& bound : syntax.children) bounds.push_back(value_of(bound, frame));
  machine_.move_to(syntax.span);
  return make_range(machine_.graph(), bounds.front(), bounds.size() == 3 ? bounds[1] : Number::integer(1),
                    bounds.back());
}

Values Evaluator::items(std::span<const Syntax> list, const Frame& frame, std::vector<Keyword>* keywords) {
  Values values;
  values.reserve(list.size());
  for (const Syntax& item : list) {
    if (keywords && item.form == Form::pair) {
      if (item[0].form != Form::name) ir::fail(item[0].span, "a keyword or a field needs a plain name");
      keywords->push_back({item[0].text, held(item[1], frame)});
    } else if (keywords && item.after_semicolon && item.form == Form::splat) {
      const Value named = value_of(item[0], frame);
      const auto* fields = named.as<Tuple>();
      if (!fields || fields->names.size() != fields->items.size())
        ir::fail(item.span, "only a named tuple can be spread over keywords, not {}", describe(named));
      machine_.spend(fields->items.size());
      for (std::size_t i = 0; i < fields->items.size(); ++i)
        keywords->push_back({fields->names[i], fields->items[i]});
    } else if (keywords && item.after_semicolon) {
      if (item.form != Form::name && item.form != Form::field)
        ir::fail(item.span, "only 'name = value' or a name may follow ';'");
      keywords->push_back({item.text, held(item, frame)});
    } else if (item.form == Form::splat) {
      const Value collection = value_of(item[0], frame);
      machine_.move_to(item.span);
      for (Value& element : machine_.elements(machine_.collected(collection)))
        values.push_back(std::move(element));
    } else {
      values.push_back(held(item, frame));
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
  if (is_array_prefix(collection)) {
    return with_element_type(collection,
                             machine_.make_vector(items(std::span(syntax.children).subspan(1), frame)));
  }
  const Values where = indices(syntax, collection, frame);
  // A search loop runs past its table only at the points that it has not found by then.
  const bool in_search =
      syntax.size() == 2 && syntax[1].form != Form::literal && is_past_end(collection, where[0]) &&
      std::ranges::any_of(activities_,
                          [](const Activity& activity) { return activity.syntax->form != Form::function; }) &&
      !machine_.paths().path().constant();
  if (in_search) return fail_here(syntax);
  return syntax.form == Form::view ? view_at(machine_, collection, where)
                                   : read_at(machine_, collection, where);
}

/// A parameter that only names a type which deckfn lacks, or a bound, is left as `nothing`.
Value Evaluator::with_parameters(const Syntax& syntax, const Frame& frame) {
  const Value base = value_of(syntax[0], frame);
  if (!is_array_prefix(base))
    ir::fail(syntax.span, "only a type takes parameters in {{ }}, not {}", describe(base));
  machine_.spend(Machine::steps_to_allocate);
  Builtin type = *base.as<Builtin>();
  for (const Syntax& parameter : std::span(syntax.children).subspan(1)) {
    const Syntax& head =
        parameter.form == Form::curly || parameter.form == Form::call ? parameter[0] : parameter;
    const bool is_unknown = head.form == Form::name && (variable(head, frame).kind == Kind::unset ||
                                                        variable(head, frame).kind == Kind::opaque);
    type.parameters.push_back(is_unknown ? Value() : value_of(parameter, frame));
  }
  return box(std::move(type));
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
    machine_.spend(made.names.size());
    const auto position =
        static_cast<std::size_t>(std::ranges::find(made.names, field.name) - made.names.begin());
    if (position == made.names.size()) made.names.emplace_back(field.name);
    made.items.resize(made.names.size());
    made.items[position] = std::move(field.value);
  }
  return box(std::move(made));
}

Value Evaluator::rows(const Syntax& syntax, const Frame& frame) {
  Values joined;
  for (const Syntax& row : syntax.children) {
    Values parts = items(row.children, frame);
    for (Value& part : parts) part = machine_.present(part);
    machine_.move_to(syntax.span);
    if (row.size() > 1) parts = {join_across(machine_, parts)};
    joined.insert(joined.end(), parts.begin(), parts.end());
  }
  return join_down(machine_, joined);
}

}  // namespace deckfn::frontend::julia
