#include "frontend/fourc/symbolic.h"

#include <map>

#include "frontend/fourc/expression.h"
#include "frontend/fourc/keywords.h"
#include "frontend/fourc/variable.h"
#include "ir/spelling.h"

namespace deckfn::frontend::fourc {
namespace {

void require_component(const Item& item, std::size_t position) {
  const Tree* number = item.map.given(keyword::component);
  const long long found = number ? number->as_integer(keyword::component) : 0;
  if (found != static_cast<long long>(position)) {
    ir::fail(number ? number->span : item.map.span, "expected COMPONENT {} here, not {}", position,
             number ? std::to_string(found) : "a line without COMPONENT, which counts as 0");
  }
}

void widen_extent(Lowered& lowered, const Piece& piece) {
  if (piece.times.empty()) return;
  const auto old = lowered.extent.value_or(Lowered::Extent{"t", piece.times.front(), piece.times.back()});
  lowered.extent =
      Lowered::Extent{"t", std::min(old.from, piece.times.front()), std::max(old.to, piece.times.back())};
}

void define_variables(std::span<const Item> items, Lowered& lowered, Scope& scope, ir::Value t,
                      ir::Diagnostics& diagnostics) {
  std::map<long long, std::vector<Piece>> variables;
  std::vector<std::string> faulty_names;
  for (const Item& item : items) {
    if (item.kind != keyword::variable) continue;
    const bool sound = diagnostics.attempt([&] {
      Piece piece = read_piece(item.map);
      widen_extent(lowered, piece);
      variables[piece.id].push_back(std::move(piece));
    });
    if (const Tree* name = item.map.find("NAME"); name && !sound) faulty_names.push_back(name->text);
  }
  for (const auto& variable : variables) {
    const Tree& name = *variable.second[0].name;
    ir::Value value;
    diagnostics.attempt([&] { value = lower_variable(lowered.function, variable.second, t); });
    if (!scope.define(name.text, value)) {
      diagnostics.warn(name.span, "VARIABLE {} is never used, because {} already has a meaning",
                       variable.first, ir::quote(name.text));
    }
  }
  // So that their uses are not reported as further faults.
  for (const std::string& name : faulty_names) scope.define(name, 0);
}

void define_constants(const Tree& item, Scope& scope) {
  std::size_t count = 0;
  if (const Tree* constants = item.given("CONSTANTS")) {
    if (constants->kind != Tree::Kind::map)
      ir::fail(constants->span, "CONSTANTS needs a map from names to numbers");
    count = constants->member_count();
    for (std::size_t i = 0; i < count; ++i)
      scope.define(constants->key(i).text, constants->value(i).as_real("CONSTANTS"));
  }
  if (const Tree* stated = item.given("NUMCONSTANTS");
      stated && stated->as_integer("NUMCONSTANTS") != static_cast<long long>(count)) {
    ir::fail(stated->span, "NUMCONSTANTS is {}, but CONSTANTS has {}", stated->text, count);
  }
  const Tree* parameters = item.given("PARAMETERS");
  if (!parameters) return;
  for (const Tree& parameter : parameters->as_list("PARAMETERS")) {
    parameter.allow_only({"NAME", "value"}, "an entry of PARAMETERS");
    const Tree& value = parameter.at("value");
    if (value.member_count() > 0 && !value.find("constant")) {
      ir::fail(value.span, "{} gives data by mesh element, which is not supported: only 'constant' is",
               ir::quote(value.key(0).text));
    }
    value.allow_only({"constant"}, "value");
    scope.define(parameter.at("NAME").as_text("NAME"), value.at("constant").as_real("constant"));
  }
}

}  // namespace

Lowered lower_symbolic(std::span<const Item> items, ir::Diagnostics& diagnostics) {
  const std::string_view kind = items[0].kind;
  Lowered lowered{{}, std::string(kind)};
  ir::Function& function = lowered.function;
  const bool has_space = kind == keyword::space_time;
  Scope scope = Scope::closed(
      function, has_space ? "a name must be x, y, z, t or a VARIABLE" : "a name must be t or a VARIABLE");
  if (has_space) {
    for (const char* name : {"x", "y", "z"}) scope.define(name, function.add_input(name));
  }
  const ir::Value t = function.add_input("t");
  scope.define("t", t);
  define_variables(items, lowered, scope, t, diagnostics);

  for (std::size_t position = 0; position < items.size(); ++position) {
    const Item& item = items[position];
    if (item.kind == keyword::variable) continue;
    diagnostics.attempt([&] {
      if (item.kind != kind)
        ir::fail(item.map.span, "a section holds one kind of function, but {} follows {}", item.kind, kind);
      if (position > 0 && items[position - 1].kind == keyword::variable)
        ir::fail(item.map.span, "every COMPONENT must come before the first VARIABLE");
      item.map.allow_only({keyword::component, item.keyword}, item.keyword);
      require_component(item, position);
      function.add_output(lower_expression(item.value(), scope));
    });
  }
  return lowered;
}

Lowered lower_varfunction(const Item& item) {
  item.map.allow_only({keyword::component, keyword::free_names, "NUMCONSTANTS", "CONSTANTS", "PARAMETERS"},
                      keyword::free_names);
  require_component(item, 0);
  Lowered lowered{{}, std::string(keyword::free_names)};
  Scope scope = Scope::open(lowered.function);
  define_constants(item.map, scope);
  lowered.function.add_output(lower_expression(item.value(), scope));
  return lowered;
}

}  // namespace deckfn::frontend::fourc
