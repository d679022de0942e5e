#include <algorithm>

#include "frontend/coreform/julia/arrays.h"
#include "frontend/coreform/julia/evaluator.h"
#include "frontend/coreform/julia/limits.h"
#include "frontend/coreform/julia/methods.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::julia {
namespace {

const std::string& keyword_name(const Syntax& parameter) {
  return (parameter[0].form == Form::annotated ? parameter[0][0] : parameter[0]).text;
}

}  // namespace

Value Evaluator::call(const Syntax& syntax, const Frame& frame) {
  const Value function = value_of(syntax[0], frame);
  switch (function.as<Builtin>() ? function.as<Builtin>()->role : Builtin::Role::computes) {
    case Builtin::Role::throws: return fail_here(syntax);
    case Builtin::Role::includes: return include(syntax, frame);
    case Builtin::Role::prints:
      run_for_effects(std::span(syntax.children).subspan(1), frame);
      return machine_.call(function, Arguments{});
    default: break;
  }
  std::vector<Keyword> keywords;
  const Values positional = items(std::span(syntax.children).subspan(1), frame, &keywords);
  machine_.move_to(syntax.span);
  const Arguments arguments{positional, keywords};
  return syntax.dotted ? broadcast(machine_, function, arguments) : machine_.call(function, arguments);
}

Value Evaluator::closure(const Syntax& function, const Frame& frame, const Closure* earlier) {
  Closure made = earlier ? *earlier : Closure();
  machine_.spend(Machine::steps_to_allocate + made.methods.size() + function.size());
  machine_.capture(frame.scope);
  made.methods.push_back({&function, frame.scope});
  return box(std::move(made));
}

Value Evaluator::definition(const Syntax& syntax, const Frame& frame) {
  const Value earlier = variable(syntax[0], frame);
  if (earlier.kind == Kind::opaque) return {};
  if (earlier.kind == Kind::partial || earlier.kind == Kind::mismatch)
    ir::fail(syntax.span, "which methods a function has must not depend on the point or the time");
  const bool is_imported = syntax[0].scopes_out == Syntax::global && imported_.contains(syntax[0].slot);
  if (is_imported || (earlier.as<Builtin>() && earlier.as<Builtin>()->type)) return extend(syntax, earlier);
  Value function = closure(syntax[1], frame, earlier.as<Closure>());
  write(syntax[0], function, frame);
  return function;
}

Value Evaluator::extend(const Syntax& definition, const Value& function) {
  if (const auto* builtin = function.as<Builtin>()) extensions_.push_back({builtin->name, &definition[1]});
  return {};
}

void Evaluator::bind_parameter(const Syntax& pattern, const Value& value, const Frame& frame) {
  if (pattern.form == Form::annotated) bind_type_variables(pattern[1], value, frame);
  assign(pattern, value, frame);
}

void Evaluator::bind_parameters(const Syntax& function, const Arguments& arguments, const Frame& frame) {
  const std::span<const Syntax> parameters = parameters_of(function);
  machine_.spend(parameters.size() * (1 + arguments.keywords.size()));
  Tuple others;
  for (const Keyword& keyword : arguments.keywords) {
    const auto takes_it = [&](const Syntax& parameter) {
      return parameter.after_semicolon && keyword_name(parameter) == keyword.name;
    };
    if (std::ranges::any_of(parameters, takes_it)) continue;
    if (parameters.empty() || !parameters.back().after_semicolon || !gathers(parameters.back()))
      refuse("{} has no keyword {}", ir::quote(function.text), ir::quote(keyword.name));
    machine_.spend(others.names.size());
    if (std::ranges::count(others.names, keyword.name) > 0)
      refuse("the keyword {} is given twice", ir::quote(keyword.name));
    others.names.push_back(keyword.name);
    others.items.push_back(keyword.value);
  }
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    const Syntax& parameter = parameters[i];
    const std::span<const Value> rest =
        arguments.positional.subspan(std::min(i, arguments.positional.size()));
    if (gathers(parameter)) {
      if (parameter.size() == 2)
        ir::fail(parameter.span, "a default after '...' is outside the Julia subset");
      machine_.spend(rest.size());
      assign(parameter[0][0], box(parameter.after_semicolon ? others : Tuple{{rest.begin(), rest.end()}}),
             frame);
      continue;
    }
    const Value* given = parameter.after_semicolon || rest.empty() ? nullptr : rest.data();
    for (const Keyword& keyword : arguments.keywords) {
      if (parameter.after_semicolon && keyword.name == keyword_name(parameter)) given = &keyword.value;
    }
    if (!given && parameter.size() == 1)
      refuse("{} needs the keyword {}", ir::quote(function.text), ir::quote(keyword_name(parameter)));
    bind_parameter(parameter[0], given ? *given : held(parameter[1], frame), frame);
  }
}

Value Evaluator::run_closure(const Closure& closure, const Arguments& arguments) {
  const auto& [function, scope] = method_for(closure, arguments.positional);
  if (open_calls_ == limits::julia_calls) {
    refuse(
        "calls of {} are nested deeper than the limit of {}; the depth of a recursion must not depend on the "
        "point or the time",
        ir::quote(function->text), limits::julia_calls);
  }
  ++open_calls_;
  activities_.push_back({function, machine_.place()});
  const Syntax& method = *function;
  Frame frame = enter(method, {scope});
  Value result = machine_.paths().region([&](Label end) {
    frame.function_end = end;
    bind_parameters(method, arguments, frame);
    const Syntax& body = method.children.back();
    Value last = run(body, frame);
    machine_.move_to((body.form == Form::block && body.size() > 0 ? body.children.back() : body).span);
    return last;
  });
  machine_.move_to(method.span);
  activities_.pop_back();
  --open_calls_;
  return result;
}

}  // namespace deckfn::frontend::julia
