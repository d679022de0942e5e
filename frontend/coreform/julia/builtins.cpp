#include "frontend/coreform/julia/builtins.h"

#include <algorithm>
#include <numbers>

#include "ir/support/spelling.h"

namespace deckfn::frontend::julia {

const Number& Call::number(std::size_t i) const {
  if (!arguments[i].is_number()) {
    const bool dot_helps = arguments[i].is_collection() && ir::is_letter(name[0]);
    refuse("'{}' needs a number, not {}{}", name, describe(arguments[i]),
           dot_helps ? fmt::format("; '{}.(...)' works on each element", name) : "");
  }
  return arguments[i].number;
}

NumberType Call::type(std::size_t i) const {
  const auto* builtin = arguments[i].as<Builtin>();
  if (!builtin || !builtin->type)
    refuse("'{}' needs a type such as Float64 or Int, not {}", name, describe(arguments[i]));
  return *builtin->type;
}

const Value* Call::keyword(std::string_view wanted) const {
  const Value* value = nullptr;
  for (const Keyword& given : keywords) {
    if (given.name == wanted) value = &given.value;
  }
  return value;
}

Shape Call::shape(std::size_t first) const {
  const std::span<const Value> rest = arguments.subspan(first);
  const std::span<const Value> sizes =
      rest.size() == 1 && rest[0].as<Tuple>() ? rest[0].as<Tuple>()->items : rest;
  if (sizes.empty() || sizes.size() > 2) refuse("'{}' needs 1 or 2 sizes, not {}", name, sizes.size());
  const std::size_t rows = count_in(sizes[0], "the size of an array");
  return sizes.size() == 1 ? Shape{rows} : Shape::matrix(rows, count_in(sizes[1], "the size of an array"));
}

const Library& Library::get() {
  static const Library library = [] {
    Library all;
    add_operators(all);
    add_mathematics(all);
    add_tests(all);
    add_types(all);
    add_collections(all);
    add_shared_storage(all);
    add_reductions(all);
    return all;
  }();
  return library;
}

Value Library::find(std::string_view name) const {
  const auto found = values_.find(name);
  return found == values_.end() ? Value(Kind::unset) : found->second;
}

Value Library::member(std::string_view name) const {
  if (name == "e") return find("ℯ");
  if (name == "golden" || name == "φ") return Number::real(std::numbers::phi);
  if (name == "Math" || name == "MathConstants") return Kind::package;
  return find(name);
}

std::vector<std::string> Library::names() const {
  std::vector<std::string> all;
  for (const auto& [name, value] : values_) all.emplace_back(name);
  return all;
}

Builtin& Library::function(std::string_view name, std::size_t fewest, std::size_t most, Builtin::Body body) {
  const auto builtin = std::make_shared<Builtin>(Builtin{name, fewest, most, std::move(body)});
  constant(name, builtin);
  return *builtin;
}

Value make_function_of(std::string_view name, Values parts, Builtin::Body body) {
  Builtin made{name, 1, Builtin::many, std::move(body)};
  made.role = Builtin::Role::passes_on;
  made.parameters = std::move(parts);
  return box(std::move(made));
}

std::string count_range(std::size_t fewest, std::size_t most) {
  if (fewest == most) return std::to_string(fewest);
  return most == Builtin::many ? fmt::format("{} or more", fewest) : fmt::format("{} to {}", fewest, most);
}

void wrong_argument_count(std::string_view name, std::string_view takes, std::size_t given) {
  refuse("{} takes {} argument{}, not {}", ir::quote(name), takes, takes == "1" ? "" : "s", given);
}

Value call_builtin(Machine& machine, const Builtin& builtin, const Arguments& arguments) {
  const std::size_t count = arguments.positional.size();
  if (count < builtin.fewest || count > builtin.most)
    wrong_argument_count(builtin.name, count_range(builtin.fewest, builtin.most), count);
  for (const Keyword& keyword : arguments.keywords) {
    if (std::ranges::find(builtin.keywords, keyword.name) == builtin.keywords.end())
      refuse("the keyword {} of '{}' is outside the Julia subset", ir::quote(keyword.name), builtin.name);
  }
  machine.spend();
  Call call{machine, builtin.name, arguments.positional, arguments.keywords, builtin.parameters};
  if (builtin.role == Builtin::Role::passes_on || std::ranges::all_of(call.arguments, &Value::is_number))
    return builtin.body(call);
  Values ready;
  for (const Value& argument : call.arguments) {
    ready.push_back(machine.present(argument));
    if (builtin.role != Builtin::Role::iterates) ready.back() = machine.collected(ready.back());
  }
  call.arguments = ready;
  return builtin.body(call);
}

}  // namespace deckfn::frontend::julia
