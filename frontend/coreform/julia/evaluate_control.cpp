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
  if (++open_branches_ > limits::julia_open_branches) {
    const std::string& function =
        std::find_if(activities_.rbegin(), activities_.rend(), [](const Activity& activity) {
          return activity.syntax->form == Form::function;
        })->syntax->text;
    ir::fail(syntax.span,
             "in '{}', conditions on the point or the time are nested deeper than the limit of {}", function,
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
    const ir::Value holds = condition_in(result, "a condition");
    const Step right = [&] { return run(syntax[i], frame); };
    result = needs_both ? fork(syntax, holds, right, decided) : fork(syntax, holds, decided, right);
  }
  return result;
}

Value Evaluator::leave(const Syntax& syntax, Label label, const Frame& frame) {
  Value result = syntax.size() > 0 ? value_of(syntax[0], frame) : Value();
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
  const Value value = binds ? value_of(syntax[1], frame) : Value();
  const Frame inner = enter(syntax, frame);
  if (binds) assign(syntax[0], value, inner);
  return run(syntax.children.back(), inner);
}

Values Evaluator::collections(const Syntax& clause, const Frame& frame) {
  Values all;
  for (std::size_t i = 1; i < clause.size(); i += 2) all.push_back(value_of(clause[i], frame));
  machine_.move_to(clause[1].span);
  return all;
}

/// Runs a pass for each combination of elements, the first collection changing fastest.
void Evaluator::iterate(const Syntax& clause, const Values& over, const Frame& frame, const Pass& pass) {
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
  machine_.paths().region([&](Label end) {
    Frame inner = frame;
    inner.pass_end = end;
    run(syntax[clause], inner);
    return Value();
  });
}

Value Evaluator::comprehension(const Syntax& syntax, const Frame& frame) {
  Collected collected;
  activities_.push_back({&syntax, nullptr});
  machine_.paths().region([&](Label) {
    gather(syntax, 0, 1, frame, collected);
    return Value();
  });
  activities_.pop_back();
  if (!machine_.paths().live()) return {};
  machine_.move_to(syntax.span);
  if (collected.filtered_dynamically) return box(std::move(collected.elements));
  if (collected.shape) return machine_.make_array(*collected.shape, std::move(collected.elements.items));
  if (syntax.form == Form::comprehension && syntax.size() == 2)
    refuse("an array of more than two dimensions is outside the Julia subset");
  return machine_.make_vector(std::move(collected.elements.items));
}

void Evaluator::gather(const Syntax& syntax, std::size_t part, ir::Value kept, const Frame& frame,
                       Collected& collected) {
  const Syntax& clause = syntax[part];
  if (clause.form == Form::clause) {
    const Values over = collections(clause, frame);
    if (syntax.size() == 2) collected.shape = product_shape(over);
    iterate(clause, over, frame,
            [&](const Frame& inner) { gather(syntax, part + 1, kept, inner, collected); });
  } else if (clause.form == Form::filter) {
    const ir::Value holds = condition(clause[0], frame);
    const bool is_dynamic = !holds.constant();
    if (is_dynamic && syntax.form == Form::comprehension)
      refuse("the filter of a comprehension must not depend on the point or the time");
    collected.filtered_dynamically = collected.filtered_dynamically || is_dynamic;
    const auto keep = [&] {
      gather(syntax, part + 1, is_dynamic ? kept && holds : kept, frame, collected);
      return Value();
    };
    fork(clause, holds, keep, [] { return Value(); });
  } else {
    collected.elements.items.push_back(value_of(clause, frame));
    collected.elements.kept.push_back(kept);
    machine_.move_to(syntax.span);
    if (collected.elements.items.size() > limits::julia_array_elements)
      machine_.reserve({collected.elements.items.size()});
  }
}

}  // namespace deckfn::frontend::julia
