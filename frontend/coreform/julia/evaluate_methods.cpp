// Which method a call takes. deckfn knows the kind of a value but not its whole type, so a type may fit only
// perhaps. A call is refused unless one method is left whatever the truth is.

#include <algorithm>
#include <ranges>

#include "frontend/coreform/julia/evaluator.h"
#include "frontend/coreform/julia/methods.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::julia {
namespace {

/// Of the parameter that takes the argument number `i`. Null if it takes anything.
const Syntax* annotation_at(const Syntax& function, std::size_t i) {
  std::size_t at = 0;
  while (at < i && !gathers(function[at])) ++at;
  const Syntax& pattern = gathers(function[at]) ? function[at][0][0] : function[at][0];
  return pattern.form == Form::annotated && pattern[1].text != "Any" ? &pattern[1] : nullptr;
}

std::string without_blanks(const Syntax* syntax) {
  std::string text(syntax ? syntax->span.text() : "");
  std::erase_if(text, ir::is_blank);
  return text;
}

std::string type_variables_of(const Syntax& function) {
  std::string text;
  for (const Syntax& child : function.children) {
    if (child.form == Form::type_variable) text += without_blanks(&child) + ",";
  }
  return text;
}

bool takes_count(const Syntax& function, std::size_t count) {
  const Arity arity = arity_of(function);
  return arity.fewest <= count && count <= arity.most;
}

[[noreturn]] void no_method(const Closure& closure, std::size_t count) {
  std::vector<std::string> counts;
  for (const Closure::Method& method : closure.methods) {
    const Arity arity = arity_of(*method.function);
    std::string takes = count_range(arity.fewest, arity.most);
    if (std::ranges::find(counts, takes) == counts.end() && counts.size() < 8)
      counts.push_back(std::move(takes));
  }
  wrong_argument_count(closure.methods[0].function->text, ir::join(counts, " or "), count);
}

/// What the parameters of the type `name` are for `value`. One that is not known is unset.
Values parameters_for(Machine& machine, std::string_view name, const Value& value) {
  if (name == "Type") return {value};
  if (name == "Val" && value.as<Builtin>()) return value.as<Builtin>()->parameters;
  if (!value.is_collection()) return {};
  const Shape shape = shape_of(value);
  const Value element = element_type_of(machine, value);
  if (name == "NTuple" || name == "SVector" || name == "MVector" || name == "StaticVector")
    return {Number::count(shape.size()), element};
  if (name == "SMatrix" || name == "MMatrix" || name == "StaticMatrix")
    return {Number::count(shape.rows), Number::count(shape.columns), element, Number::count(shape.size())};
  if (name == "Array" || name == "AbstractArray")
    return {element, Number::integer(shape.is_vector() ? 1 : 2)};
  if (name.ends_with("Vector") || name.ends_with("Matrix") || name.ends_with("Range")) return {element};
  if (name != "Tuple") return {};
  Values types = machine.elements(value);
  for (Value& item : types) item = type_of(item);
  return types;
}

}  // namespace

std::span<const Syntax> parameters_of(const Syntax& function) {
  return {function.children.begin(), std::ranges::partition_point(function.children, [](const Syntax& child) {
            return child.form == Form::parameter;
          })};
}

Arity arity_of(const Syntax& function) {
  Arity arity;
  for (const Syntax& parameter : parameters_of(function)) {
    if (parameter.after_semicolon) break;
    if (gathers(parameter)) return {arity.fewest, SIZE_MAX};
    ++arity.most;
    if (parameter.size() == 1) arity.fewest = arity.most;
  }
  return arity;
}

Fit Evaluator::fit(const Syntax& type, const Value& value, const Syntax& function) {
  machine_.spend();
  if (value.kind == Kind::optional || value.kind == Kind::mismatch) return Fit::perhaps;
  if (type.form == Form::curly && type[0].text == "Union") {
    Fit best = Fit::no;
    for (std::size_t i = 1; i < type.size(); ++i) best = std::max(best, fit(type[i], value, function));
    return best;
  }
  if (type.form == Form::curly || type.form == Form::where) {
    const bool sized = type.form == Form::curly && type.size() > 1 && type[1].integer &&
                       value.is_collection() && (type[0].text == "NTuple" || type[0].text == "SVector");
    if (sized && !std::cmp_equal(*type[1].integer, length_of(value))) return Fit::no;
    return std::min(fit(type[0], value, function), Fit::perhaps);
  }
  if (type.form != Form::name) return Fit::perhaps;
  if (type.scopes_out != Syntax::global) {
    machine_.spend(function.size());
    for (const Syntax& variable : function.children) {
      const bool bounds_it =
          variable.form == Form::type_variable && variable.size() == 2 && variable[0].text == type.text;
      if (!bounds_it) continue;
      const Syntax& bound = variable[1].form == Form::curly ? variable[1][0] : variable[1];
      if (bound.form == Form::name && bound.scopes_out == Syntax::global)
        return std::min(fit(bound, value, function), Fit::perhaps);
    }
    return Fit::perhaps;
  }
  const Value& named = globals_[type.slot];
  // No value of a type of the program's own can be made.
  if (const auto* opaque = named.as<Opaque>())
    return opaque->definition->text == "type" ? Fit::no : Fit::perhaps;
  return named.as<Builtin>() && named.as<Builtin>()->admits ? fit_of(*named.as<Builtin>(), value)
                                                            : Fit::perhaps;
}

bool Evaluator::may_take(const Syntax& function, std::span<const Value> arguments) {
  machine_.spend(function.size() * (1 + arguments.size()));
  if (!takes_count(function, arguments.size())) return false;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const Syntax* type = annotation_at(function, i);
    if (type && fit(*type, arguments[i], function) == Fit::no) return false;
  }
  return true;
}

/// Whether Julia takes `function` wherever `other` would fit. Between two of one signature, both are.
bool Evaluator::is_preferred(const Syntax& function, const Syntax& other, std::span<const Value> arguments) {
  machine_.spend((function.span.length + other.span.length) * (1 + arguments.size()) / 8);
  if (arity_of(function).most == SIZE_MAX && arity_of(other).most != SIZE_MAX) return false;
  const bool same_variables = type_variables_of(function) == type_variables_of(other);
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const Syntax* own = annotation_at(function, i);
    const Syntax* others = annotation_at(other, i);
    if (!own && !others) continue;
    if (same_variables && without_blanks(own) == without_blanks(others)) continue;
    if (others || fit(*own, arguments[i], function) != Fit::yes) return false;
  }
  return true;
}

const Closure::Method& Evaluator::method_for(const Closure& closure, std::span<const Value> arguments) {
  if (closure.methods.size() == 1 && takes_count(*closure.methods[0].function, arguments.size()))
    return closure.methods[0];
  std::vector<const Closure::Method*> counted;
  std::vector<const Closure::Method*> fitting;
  for (const Closure::Method& method : closure.methods | std::views::reverse) {
    if (takes_count(*method.function, arguments.size())) counted.push_back(&method);
    if (may_take(*method.function, arguments)) fitting.push_back(&method);
  }
  if (counted.empty()) no_method(closure, arguments.size());
  if (fitting.empty()) fitting = counted;
  for (const Closure::Method* method : fitting) {
    const auto yields = [&](const Closure::Method* other) {
      return other == method || is_preferred(*method->function, *other->function, arguments);
    };
    if (std::ranges::all_of(fitting, yields)) return *method;
  }
  const std::string message = fmt::format(
      "{} has methods that differ only in their types, and deckfn cannot tell which one this call takes",
      ir::quote(fitting[0]->function->text));
  throw ir::Error(ir::Error(ir::Fault::deck, *machine_.place(), message)
                      .note(fitting[1]->function->span, "one is here")
                      .note(fitting[0]->function->span, "another is here"));
}

void Evaluator::require_own_method(const Builtin& builtin, const Arguments& arguments) {
  machine_.spend(extensions_.size() / 8);
  for (const auto& [name, function] : extensions_) {
    if (name != builtin.name || !may_take(*function, arguments.positional)) continue;
    const std::string message = fmt::format(
        "this call may take a new method of the imported {}, which is outside the Julia subset; give the "
        "method a "
        "name of its own",
        ir::quote(name));
    throw ir::Error(
        ir::Error(ir::Fault::deck, *machine_.place(), message).note(function->span, "it is defined here"));
  }
}

void Evaluator::bind_type_variables(const Syntax& type, const Value& value, const Frame& frame) {
  const auto bind = [&](const Syntax& name, const Value& meaning) {
    if (name.form == Form::name && name.scopes_out == 0 && variable(name, frame).kind == Kind::unset)
      write(name, meaning, frame);
  };
  if (type.form != Form::curly) return type.scopes_out == 0 ? bind(type, type_of(value)) : void();
  const Values meanings = parameters_for(machine_, type[0].text, value);
  for (std::size_t i = 1; i < type.size() && i <= meanings.size(); ++i) {
    // After a Vararg, the parameters of a Tuple no longer line up with its items.
    if (type[i].form == Form::curly && type[i][0].text == "Vararg") break;
    bind(type[i], meanings[i - 1]);
  }
}

}  // namespace deckfn::frontend::julia
