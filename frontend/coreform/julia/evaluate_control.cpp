#include <algorithm>

#include "frontend/coreform/julia/evaluator.h"
#include "frontend/coreform/julia/limits.h"

namespace deckfn::frontend::julia {
namespace {

/// The shape that a comprehension over these collections has, if an array can have it.
std::optional<Shape> product_shape(const Values& collections) {
  if (collections.size() == 1) return shape_of(collections[0]);
  if (collections.size() > 2 || !shape_of(collections[0]).is_vector() ||
      !shape_of(collections[1]).is_vector())
    return {};
  return Shape::matrix(length_of(collections[0]), length_of(collections[1]));
}

}  // namespace

Value Evaluator::block(const Syntax& syntax, const Frame& frame) {
  if (syntax.size() == 0) return {};
  for (std::size_t i = 0; i + 1 < syntax.size(); ++i) {
    run(syntax[i], frame);
    if (!machine_.paths().live()) return {};
  }
  return run(syntax.children.back(), frame);
}

Value Evaluator::fork(const Syntax& syntax, ir::Value condition, const Step& yes, const Step& no) {
  if (const auto known = condition.constant()) return *known != 0 ? yes() : no();
  constexpr std::size_t steps_to_merge = 20;
  machine_.spend(steps_to_merge);
  ++dynamic_conditions_;
  if (++open_branches_ > limits::julia_open_branches) {
    ir::fail(syntax.span, "conditions on the point or the time are nested deeper than the limit of {}",
             limits::julia_open_branches);
  }
  // The paths meet at the end of the second branch, and a mismatch there is this statement's.
  Value result = machine_.paths().fork(condition, yes, [&] {
    Value value = no();
    machine_.move_to(syntax.span);
    return value;
  });
  --open_branches_;
  return result;
}

ir::Value Evaluator::condition(const Syntax& syntax, const Frame& frame) {
  const Value value = value_of(syntax, frame);
  machine_.move_to(syntax.span);
  return condition_in(value, "a condition");
}

Value Evaluator::branch(const Syntax& syntax, std::size_t from, const Frame& frame) {
  for (; from + 1 < syntax.size(); from += 2) {
    const ir::Value holds = condition(syntax[from], frame);
    if (holds.constant() == 0) continue;
    return fork(
        syntax, holds, [&] { return run(syntax[from + 1], frame); },
        [&] { return branch(syntax, from + 2, frame); });
  }
  return from < syntax.size() ? run(syntax[from], frame) : Value();
}

Value Evaluator::logic(const Syntax& syntax, const Frame& frame) {
  if (syntax[1].dotted) return chain(syntax, frame);
  const bool needs_both = syntax[1].text == "&&";
  const Step decided = [&] { return Number::boolean(needs_both ? 0 : 1); };
  Value result = value_of(syntax[0], frame);
  for (std::size_t i = 2; i < syntax.size() && machine_.paths().live(); i += 2) {
    machine_.move_to(syntax[i - 2].span);
    const ir::Value holds = condition_in(machine_.present(result), "a condition");
    const Step right = [&] { return run(syntax[i], frame); };
    result = needs_both ? fork(syntax, holds, right, decided) : fork(syntax, holds, decided, right);
  }
  return result;
}

Value Evaluator::leave(const Syntax& syntax, Label label, const Frame& frame) {
  Value result = syntax.size() > 0 ? held(syntax[0], frame) : Value();
  machine_.move_to(syntax.span);
  machine_.paths().leave(label, std::move(result));
  return {};
}

Value Evaluator::fail_here(const Syntax& syntax) {
  machine_.move_to(syntax.span);
  machine_.paths().abandon();
  return {};
}

Value Evaluator::let(const Syntax& syntax, const Frame& frame) {
  const bool binds = syntax.size() == 3;
  const Value value = binds ? held(syntax[1], frame) : Value();
  const Frame inner = enter(syntax, frame);
  if (binds) assign(syntax[0], value, inner);
  return run(syntax.children.back(), inner);
}

Values Evaluator::collections(const Syntax& clause, const Frame& frame) {
  Values all;
  for (std::size_t i = 1; i < clause.size(); i += 2) all.push_back(value_of(clause[i], frame));
  machine_.move_to(clause[1].span);
  if (all.size() == 1) return all;
  for (Value& collection : all) collection = machine_.collected(collection);
  return all;
}

/// Runs a pass for each combination of elements, the first collection changing fastest.
void Evaluator::iterate(const Syntax& clause, const Values& over, const Frame& frame, const Pass& pass) {
  if (over.size() == 1) {
    return machine_.for_each(over[0], [&](const Value& item) {
      const Frame inner = enter(clause, frame);
      assign(clause[0], item, inner);
      pass(inner);
    });
  }
  if (std::ranges::any_of(over, [](const Value& collection) { return length_of(collection) == 0; })) return;
  std::vector<std::size_t> at(over.size());
  for (std::size_t carry = 0; carry < over.size() && machine_.paths().live();) {
    const Frame inner = enter(clause, frame);
    for (std::size_t i = 0; i < over.size(); ++i)
      assign(clause[2 * i], machine_.element(over[i], at[i]), inner);
    pass(inner);
    for (carry = 0; carry < over.size() && ++at[carry] == length_of(over[carry]); ++carry) at[carry] = 0;
  }
}

Value Evaluator::loop(const Syntax& syntax, const Frame& frame) {
  activities_.push_back({&syntax, nullptr});
  machine_.paths().region([&](Label end) {
    Frame inner = frame;
    inner.loop_end = end;
    run_loop_from(syntax, 0, inner);
    machine_.move_to(syntax.span);
    return Value();
  });
  activities_.pop_back();
  return {};
}

void Evaluator::run_loop_from(const Syntax& syntax, std::size_t clause, const Frame& frame) {
  if (syntax[clause].form == Form::clause) {
    iterate(syntax[clause], collections(syntax[clause], frame), frame,
            [&](const Frame& inner) { run_loop_from(syntax, clause + 1, inner); });
    return;
  }
  run_pass(syntax[clause], frame);
}

void Evaluator::run_pass(const Syntax& body, const Frame& frame) {
  machine_.paths().region([&](Label end) {
    Frame inner = frame;
    inner.pass_end = end;
    run(body, inner);
    return Value();
  });
}

/// A dynamic condition lets some points leave. The loop is unrolled until none is left.
Value Evaluator::while_loop(const Syntax& syntax, const Frame& frame) {
  activities_.push_back({&syntax, nullptr});
  machine_.paths().region([&](Label end) {
    const Step stop = [&] {
      machine_.paths().leave(end);
      return Value();
    };
    for (std::size_t dynamic_passes = 0; machine_.paths().live();) {
      const std::size_t before = dynamic_conditions_;
      const ir::Value points = machine_.paths().path();
      fork(syntax, condition(syntax[0], frame), [] { return Value(); }, stop);
      if (!machine_.paths().live()) break;
      Frame inner = enter(syntax, frame);
      inner.loop_end = end;
      run_pass(syntax[1], inner);
      const bool some_left = dynamic_conditions_ > before && machine_.paths().live() &&
                             points.in(machine_.graph()) != machine_.paths().path().in(machine_.graph());
      if (some_left && ++dynamic_passes > limits::julia_dynamic_passes) {
        ir::fail(syntax.span,
                 "this 'while' depends on the point or the time, and has no fixed end within the limit of {} "
                 "passes; add a count, as in '&& n < 50'",
                 limits::julia_dynamic_passes);
      }
    }
    return Value();
  });
  activities_.pop_back();
  return {};
}

Value Evaluator::generator(const Syntax& syntax, const Frame& frame) {
  Generator made{&syntax, frame.scope, frame.last_index, collections(syntax[0], frame)};
  if (syntax.form == Form::comprehension) return collect(made);
  machine_.spend(Machine::steps_to_allocate);
  machine_.capture(frame.scope);
  return box(std::move(made));
}

void Evaluator::run_generator(const Generator& generator, const Visit& visit) {
  generate(generator, Filters::any, visit);
}

Value Evaluator::collect(const Generator& generator) {
  const Syntax& syntax = *generator.syntax;
  Generator plain = generator;
  plain.collections[0] = machine_.collected(plain.collections[0]);
  Values items;
  generate(plain, Filters::only_static, [&](const Value& item) {
    items.push_back(item);
    machine_.move_to(syntax.span);
    if (items.size() > limits::julia_array_elements) machine_.reserve({items.size()});
  });
  if (!machine_.paths().live()) throw PathEnded();
  machine_.move_to(syntax.span);
  if (syntax.size() > 2) return machine_.make_vector(std::move(items));
  const std::optional<Shape> shape = product_shape(plain.collections);
  if (!shape) refuse("an array of more than two dimensions is outside the Julia subset");
  if (shape->size() != items.size()) refuse("an array has grown while a comprehension ran over it");
  return machine_.make_array(*shape, std::move(items));
}

void Evaluator::generate(const Generator& generator, Filters filters, const Visit& visit) {
  const Syntax& syntax = *generator.syntax;
  activities_.push_back({&syntax, nullptr});
  machine_.paths().region([&](Label) {
    machine_.move_to(syntax[0][1].span);
    iterate(syntax[0], generator.collections, {.scope = generator.scope, .last_index = generator.last_index},
            [&](const Frame& inner) { gather(syntax, 1, inner, filters, visit); });
    return Value();
  });
  activities_.pop_back();
}

void Evaluator::gather(const Syntax& syntax, std::size_t part, const Frame& frame, Filters filters,
                       const Visit& visit) {
  const Syntax& clause = syntax[part];
  const auto go_on = [&](const Frame& inner) {
    gather(syntax, part + 1, inner, filters, visit);
    return Value();
  };
  if (clause.form == Form::clause) {
    Values over = collections(clause, frame);
    if (filters == Filters::only_static) over[0] = machine_.collected(over[0]);
    iterate(clause, over, frame, go_on);
  } else if (clause.form == Form::filter) {
    const ir::Value holds = condition(clause[0], frame);
    if (!holds.constant() && filters == Filters::only_static)
      refuse(
          "a filter must not depend on the point or the time, except in a loop or a reduction such as 'sum'");
    fork(clause, holds, [&] { return go_on(frame); }, [] { return Value(); });
  } else {
    visit(held(clause, frame));
  }
}

}  // namespace deckfn::frontend::julia
