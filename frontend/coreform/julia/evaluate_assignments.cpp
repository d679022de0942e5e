#include <algorithm>

#include "frontend/coreform/julia/arrays.h"
#include "frontend/coreform/julia/evaluator.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::julia {

Value Evaluator::assignment(const Syntax& syntax, const Frame& frame) {
  const Syntax& target = syntax[0];
  const bool updates = syntax.size() == 3;
  if (!updates && !syntax.dotted) {
    Value value = held(syntax[1], frame);
    assign(target, value, frame);
    return value;
  }

  // The array and its indices are evaluated once, though an update both reads and writes.
  const bool indexed = target.form == Form::index;
  Value whole = value_of(indexed ? target[0] : target, frame);
  const Values where = indexed ? indices(target, whole, frame) : Values();
  const Value before = updates && indexed ? read_at(machine_, whole, where) : whole;
  Value value = value_of(syntax[1], frame);
  if (updates) value = apply_operator(syntax[2], before, value, syntax.dotted, frame);
  if (!indexed && !syntax.dotted) {
    assign(target, value, frame);
    return value;
  }
  machine_.move_to(target.span);
  require_one_name(whole, frame);
  if (!indexed) {
    write_all(machine_, whole, value);
    return whole;
  }
  write_at(machine_, whole, where, value, syntax.dotted);
  return syntax.dotted ? read_at(machine_, whole, where) : value;
}

void Evaluator::assign(const Syntax& pattern, const Value& value, const Frame& frame) {
  if (pattern.form == Form::name) return write(pattern, value, frame);
  if (pattern.form == Form::annotated) return assign(pattern[0], value, frame);
  if (pattern.form == Form::index) {
    const Value array = value_of(pattern[0], frame);
    const Values where = indices(pattern, array, frame);
    require_one_name(array, frame);
    return write_at(machine_, array, where, machine_.present(value), false);
  }
  if (pattern.form == Form::unsupported) ir::fail(pattern.span, "{}", pattern.text);
  if (pattern.form != Form::tuple)
    ir::fail(pattern.span, "{} cannot be assigned to", ir::quote(pattern.span.text()));
  machine_.move_to(pattern.span);
  take_apart(pattern, machine_.collected(machine_.present(value)), frame);
}

void Evaluator::take_apart(const Syntax& pattern, const Value& value, const Frame& frame) {
  const std::size_t length = length_of(value);
  const auto splats =
      static_cast<std::size_t>(std::ranges::count(pattern.children, Form::splat, &Syntax::form));
  if (splats > 1) refuse("only one name can gather values with '...'");
  if (length + splats < pattern.size())
    refuse("{} cannot be taken apart into {} values", describe(value), pattern.size());
  Values parts;
  std::size_t next = 0;
  for (const Syntax& part : pattern.children) {
    if (part.form == Form::splat) {
      Values rest;
      while (rest.size() + pattern.size() <= length) rest.push_back(machine_.element(value, next++));
      parts.push_back(value.is_array() ? machine_.make_vector(std::move(rest)) : box(Tuple{std::move(rest)}));
    } else {
      const std::string& name = (part.form == Form::annotated ? part[0] : part).text;
      parts.push_back(part.after_semicolon ? field_of(value, name) : machine_.element(value, next++));
    }
  }
  for (std::size_t i = 0; i < pattern.size(); ++i)
    assign(pattern[i].form == Form::splat ? pattern[i][0] : pattern[i], parts[i], frame);
}

void Evaluator::require_one_name(const Value& array, const Frame& frame) {
  const auto* chosen = array.as<Array>();
  if (!chosen || !chosen->yes) return;
  for (const Scope* scope = frame.scope.get(); scope; scope = scope->parent.get()) {
    machine_.spend(scope->variables.size());
    for (const Cell& cell : scope->variables) {
      const auto* other = cell.value.as<Array>();
      if (other && other != chosen && other->is_candidate && machine_.may_be(*chosen, *other)) {
        refuse(
            "a condition on the point or the time chose this array among some that have other names, so it "
            "cannot be changed; change a 'copy' of it");
      }
    }
  }
}

}  // namespace deckfn::frontend::julia
