#include "frontend/coreform/julia/builtins.h"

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

const Library& Library::get() {
  static const Library library = [] {
    Library all;
    add_operators(all);
    add_mathematics(all);
    add_collections(all);
    return all;
  }();
  return library;
}

Value Library::find(std::string_view name) const {
  const auto found = values_.find(name);
  return found == values_.end() ? Value(Kind::unset) : found->second;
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
  if (!builtin.takes_keywords && !arguments.keywords.empty())
    refuse("the keyword {} of '{}' is outside the Julia subset", ir::quote(arguments.keywords[0].name),
           builtin.name);
  machine.spend();
  return builtin.body({machine, builtin.name, arguments.positional, arguments.keywords});
}

}  // namespace deckfn::frontend::julia
