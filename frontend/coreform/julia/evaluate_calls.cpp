#include <algorithm>

#include "frontend/coreform/julia/arrays.h"
#include "frontend/coreform/julia/builtins.h"
#include "frontend/coreform/julia/evaluator.h"
#include "frontend/coreform/julia/limits.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::julia {
namespace {

/// How many positional arguments a method takes.
struct Arity {
  std::size_t fewest = 0;
  std::size_t most = 0;
};

std::span<const Syntax> parameters_of(const Syntax& function) {
  return {function.children.data(), function.size() - 1};
}

Arity arity_of(const Syntax& function) {
  Arity arity;
  for (const Syntax& parameter : parameters_of(function)) {
    if (parameter.after_semicolon) break;
    ++arity.most;
    if (parameter.size() == 1) ++arity.fewest;
  }
  return arity;
}

const std::string& keyword_name(const Syntax& parameter) {
  return (parameter[0].form == Form::annotated ? parameter[0][0] : parameter[0]).text;
}

void require_same_annotations(const Syntax& earlier, const Syntax& later) {
  const Arity first = arity_of(earlier);
  const Arity second = arity_of(later);
  const std::size_t shared = std::min(first.most, second.most);
  if (shared < std::max(first.fewest, second.fewest)) return;
  for (std::size_t i = 0; i < shared; ++i) {
    if (earlier[i].text == later[i].text) continue;
    const std::string message =
        fmt::format("{} has methods that differ only in their types, which is outside the Julia subset",
                    ir::quote(later.text));
    throw ir::Error(ir::Error(ir::Fault::deck, later.span, message).note(earlier.span, "the other is here"));
  }
}

const Closure::Method& method_for(const Closure& closure, std::size_t count) {
  for (std::size_t i = closure.methods.size(); i-- > 0;) {
    const Arity arity = arity_of(*closure.methods[i].function);
    if (arity.fewest <= count && count <= arity.most) return closure.methods[i];
  }
  std::vector<std::string> counts;
  for (const Closure::Method& method : closure.methods) {
    const Arity arity = arity_of(*method.function);
    std::string takes = count_range(arity.fewest, arity.most);
    if (std::ranges::find(counts, takes) == counts.end()) counts.push_back(std::move(takes));
  }
  wrong_argument_count(closure.methods[0].function->text, ir::join(counts, " or "), count);
}

}  // namespace

Value Evaluator::call(const Syntax& syntax, const Frame& frame) {
  const Value function = value_of(syntax[0], frame);
  if (function.as<Builtin>() && function.as<Builtin>()->throws) return fail_here(syntax);
  std::vector<Keyword> keywords;
  const Values positional = items(std::span(syntax.children).subspan(1), frame, &keywords);
  machine_.move_to(syntax.span);
  const Arguments arguments{positional, keywords};
  return syntax.dotted ? broadcast(machine_, function, arguments) : machine_.call(function, arguments);
}

Value Evaluator::closure(const Syntax& function, const Frame& frame, const Closure* earlier) {
  Closure made = earlier ? *earlier : Closure();
  for (const Closure::Method& method : made.methods) {
    machine_.spend(method.function->size() + function.size());
    require_same_annotations(*method.function, function);
  }
  machine_.spend(Machine::steps_to_allocate + function.size());
  machine_.capture(frame.scope);
  made.methods.push_back({&function, frame.scope});
  return box(std::move(made));
}

Value Evaluator::definition(const Syntax& syntax, const Frame& frame) {
  Value function = closure(syntax[1], frame, variable(syntax[0], frame).as<Closure>());
  write(syntax[0], function, frame);
  return function;
}

void Evaluator::bind_parameters(const Syntax& function, const Arguments& arguments, const Frame& frame) {
  const std::span<const Syntax> parameters = parameters_of(function);
  machine_.spend(parameters.size() * arguments.keywords.size());
  for (const Keyword& keyword : arguments.keywords) {
    const auto takes_it = [&](const Syntax& parameter) {
      return parameter.after_semicolon && keyword_name(parameter) == keyword.name;
    };
    if (std::ranges::none_of(parameters, takes_it))
      refuse("{} has no keyword {}", ir::quote(function.text), ir::quote(keyword.name));
  }
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    const Syntax& parameter = parameters[i];
    const Value* given = i < arguments.positional.size() ? &arguments.positional[i] : nullptr;
    for (const Keyword& keyword : arguments.keywords) {
      if (parameter.after_semicolon && keyword.name == keyword_name(parameter)) given = &keyword.value;
    }
    if (!given && parameter.size() == 1)
      refuse("{} needs the keyword {}", ir::quote(function.text), ir::quote(keyword_name(parameter)));
    assign(parameter[0], given ? *given : value_of(parameter[1], frame), frame);
  }
}

Value Evaluator::run_closure(const Closure& closure, const Arguments& arguments) {
  machine_.spend(closure.methods.size());
  const auto& [function, scope] = method_for(closure, arguments.positional.size());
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
