#include "frontend/coreform/julia/evaluator.h"

#include <algorithm>

#include "frontend/coreform/julia/lexer.h"
#include "frontend/coreform/julia/limits.h"
#include "ir/support/limits.h"
#include "ir/support/raw_file.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::julia {
namespace {

const std::shared_ptr<Scope>& scope_of(const Syntax& name, const std::shared_ptr<Scope>& innermost) {
  const auto* scope = &innermost;
  for (std::uint32_t out = 0; out < name.scopes_out; ++out) scope = &(*scope)->parent;
  return *scope;
}

std::string advice_for(const Syntax& written) {
  const std::string& name = written.text;
  const std::string_view before = written.span.source->text().substr(0, written.span.offset);
  const bool follows_number = !before.empty() && (ir::is_digit(before.back()) || before.back() == '.');
  if (follows_number && (name[0] == 'd' || name[0] == 'D') &&
      (name.size() == 1 || ir::parse_integer(name.substr(1))))
    return "; write an exponent with 'e'";
  if (name == "atan2") return "; Julia has atan(y, x)";
  if (name == "e") return "; Euler's number is ℯ, or exp(1)";
  return {};
}

}  // namespace

Evaluator::Evaluator(ir::Graph& graph) : machine_(graph, *this) {}

void Evaluator::load(const ir::SourcePtr& source, const std::string& location) {
  // Opening a file costs something too, however short it is.
  source_bytes_ += std::max(source->text().size(), limits::julia_source_bytes / limits::included_files);
  if (source_bytes_ > limits::julia_source_bytes)
    refuse("the Julia text with all that it includes is past the limit of {} bytes",
           limits::julia_source_bytes);
  Syntax& file = files_.emplace_back(parse(source));
  resolve_names(file, global_names_);
  for (std::size_t slot = globals_.size(); slot < global_names_.names().size(); ++slot)
    globals_.push_back(Library::get().find(global_names_.names()[slot]));

  open_files_.emplace_back(location, ir::real_path(location));
  for (const Syntax& statement : file.children) {
    machine_.move_to(statement.span);
    machine_.paths().region([&](Label) { return run(statement, {}); });
    if (!machine_.paths().live()) refuse("this throws an error while the top-level statements run");
  }
  open_files_.pop_back();
}

Value Evaluator::include(const Syntax& call, const Frame& frame) {
  if (open_calls_ > 0 || !machine_.at_top_level())
    ir::fail(call.span, "'include' is outside the Julia subset except as a top-level statement");
  if (call.size() != 2) ir::fail(call.span, "'include' needs the name of one file");
  const Value name = value_of(call[1], frame);
  machine_.move_to(call.span);
  const std::string path = ir::resolve_path(open_files_.back().first, text_in(name, "the name of a file"));
  if (std::ranges::count(open_files_, ir::real_path(path), [](const auto& file) { return file.second; }) > 0)
    refuse("the file '{}' includes itself", ir::printable(path));
  if (open_files_.size() > limits::nesting)
    refuse("files are included deeper than the limit of {}", limits::nesting);
  load(ir::read_source(path, call[1].span), path);
  return {};
}

Value Evaluator::import(const Syntax& syntax) {
  const Syntax& name = syntax[0];
  if (name.scopes_out != Syntax::global || !machine_.at_top_level())
    ir::fail(syntax.span, "'using' and 'import' are only for the top level");
  if (globals_[name.slot].kind == Kind::closure) return {};
  imported_.insert(name.slot);
  globals_[name.slot] = Library::get().member(syntax.text);
  return {};
}

const Closure* Evaluator::find_function(const std::string& name) {
  const std::uint32_t slot = global_names_.slot_of(canonical_name(name));
  return slot < globals_.size() ? globals_[slot].as<Closure>() : nullptr;
}

std::vector<std::string> Evaluator::function_names() const {
  std::vector<std::string> names;
  for (std::size_t slot = 0; slot < globals_.size(); ++slot) {
    if (globals_[slot].kind == Kind::closure) names.push_back(global_names_.names()[slot]);
  }
  return names;
}

const Value& Evaluator::variable(const Syntax& name, const Frame& frame) const {
  if (name.scopes_out == Syntax::global) return globals_[name.slot];
  return scope_of(name, frame.scope)->variables[name.slot].value;
}

Value Evaluator::read(const Syntax& name, const Frame& frame) {
  const Value& value = variable(name, frame);
  if (value.kind == Kind::unset) {
    if (!name.text.starts_with('@')) undefined(name);
    const std::string file = ir::absolute_path(name.span.source->path());
    return make_string(name.text == "@__FILE__" ? file : file.substr(0, file.rfind('/')));
  }
  if (const auto* opaque = value.as<Opaque>()) {
    const Syntax& refusal = (*opaque->definition)[1];
    throw ir::Error(
        ir::Error(ir::Fault::deck, name.span, refusal.text).note(refusal.span, "it is defined here"));
  }
  const auto* partial = value.as<Partial>();
  if (!partial) return value;
  machine_.require(partial->assigned);
  return partial->value;
}

void Evaluator::write(const Syntax& name, Value value, const Frame& frame) {
  if (name.text == "_") return;
  if (name.scopes_out == Syntax::global) {
    if (!machine_.at_top_level())
      ir::fail(name.span, "changing the global {} in a function is outside the Julia subset",
               ir::quote(name.text));
    globals_[name.slot] = std::move(value);
    return;
  }
  const std::shared_ptr<Scope>& scope = scope_of(name, frame.scope);
  machine_.paths().set({scope, &scope->variables[name.slot]}, std::move(value));
}

void Evaluator::undefined(const Syntax& name) const {
  const std::string written = ir::quote(name.span.text());
  if (name.text == "_") ir::fail(name.span, "'_' can only be assigned");
  if (name.scopes_out != Syntax::global)
    ir::fail(name.span, "the local {} is used before it is assigned", written);
  std::string advice = advice_for(name);
  if (advice.empty()) {
    std::vector<std::string> known = Library::get().names();
    for (std::size_t slot = 0; slot < globals_.size(); ++slot) {
      if (globals_[slot].kind != Kind::unset) known.push_back(global_names_.names()[slot]);
    }
    std::erase_if(known, [](const std::string& candidate) { return !ir::is_letter(candidate[0]); });
    advice = ir::suggestion(name.text, known);
  }
  ir::fail(name.span, "{} is not defined here, and not part of the Julia subset{}", written, advice);
}

Evaluator::Frame Evaluator::enter(const Syntax& owner, const Frame& outer) {
  Frame inner = outer;
  inner.scope = machine_.make_scope(std::move(inner.scope), owner.variable_count);
  return inner;
}

void Evaluator::explain(ir::Error& error) const {
  if (machine_.place()) error.locate(*machine_.place());
  constexpr std::size_t most_notes = 3;
  std::vector<const ir::Span*> noted;
  for (std::size_t i = activities_.size(); i-- > 0 && noted.size() < most_notes;) {
    const auto [syntax, caller] = activities_[i];
    if (!caller || !caller->source || std::ranges::find(noted, caller) != noted.end()) continue;
    noted.push_back(caller);
    error.note(*caller, fmt::format("{} is called from here", ir::quote(syntax->text)));
  }
}

ir::Error Evaluator::out_of_steps() const {
  const auto is_loop = [](const Activity& activity) { return activity.syntax->form != Form::function; };
  const auto innermost_loop = std::find_if(activities_.rbegin(), activities_.rend(), is_loop);
  const std::string excess = fmt::format("takes the program past the limit of {} steps", limits::julia_steps);
  if (innermost_loop != activities_.rend())
    return {ir::Fault::deck, innermost_loop->syntax->span, "unrolling this loop " + excess};
  if (activities_.empty()) return {ir::Fault::deck, *machine_.place(), "this " + excess};
  const Syntax& function = *activities_.back().syntax;
  return {ir::Fault::deck, function.span,
          fmt::format("the function {} {}", ir::quote(function.text), excess)};
}

}  // namespace deckfn::frontend::julia
