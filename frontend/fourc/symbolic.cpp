#include "frontend/fourc/symbolic.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <unordered_map>
#include <utility>

#include "frontend/fourc/expression.h"
#include "frontend/fourc/keywords.h"
#include "frontend/fourc/variable.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::fourc {
namespace {

/// Checks that components count up from 0. One slip gives one error, not one for each later line.
class ComponentCounter {
 public:
  void count(const Item& item) {
    const std::size_t position = position_++;
    const std::optional<long long> last = std::exchange(last_, std::nullopt);
    if (!item.is_sound()) return;
    const Tree* number = item.map.find(keyword::component);
    const long long found = number ? number->as_integer(keyword::component) : 0;
    last_ = found;
    const bool follows_slip = position > 0 && (!last || (found > 0 && found - 1 == *last));
    if (std::cmp_equal(found, position) || follows_slip) return;
    ir::fail(number ? number->span : item.map.span, "expected COMPONENT {} here, not {}", position,
             number ? std::to_string(found) : "a line without COMPONENT, which counts as 0");
  }

 private:
  std::size_t position_ = 0;
  std::optional<long long> last_;
};

void widen_extent(Lowered& lowered, const Piece& piece) {
  if (piece.times.empty()) return;
  const auto old = lowered.extent.value_or(Lowered::Extent{"t", piece.times.front(), piece.times.back()});
  lowered.extent =
      Lowered::Extent{"t", std::min(old.from, piece.times.front()), std::max(old.to, piece.times.back())};
}

/// A variable that does not cover every time.
struct TimeLimit {
  const Tree* name = nullptr;
  /// Set if it is one plain range.
  std::optional<Piece::Window> range;
};

/// 4C evaluates a variable that no expression has, too. That does no harm if the others end as soon.
void warn_of_idle_limits(std::span<const TimeLimit> limits, const Scope& scope,
                         ir::Diagnostics& diagnostics) {
  Piece::Window needed{-HUGE_VAL, HUGE_VAL};
  for (const auto& [name, range] : limits) {
    if (range && scope.was_used(name->text))
      needed = {std::max(needed.start, range->start), std::min(needed.end, range->end)};
  }
  for (const auto& [name, range] : limits) {
    if (scope.was_used(name->text) || (range && range->start <= needed.start && needed.end <= range->end))
      continue;
    diagnostics.warn(
        name->span, "no expression uses the variable {}, yet 4C stops at any time outside {}; remove it",
        ir::quote(name->text), range ? fmt::format("{} to {}", range->start, range->end) : "its table");
  }
}

std::vector<TimeLimit> define_variables(std::span<const Item> items, Lowered& lowered, Scope& scope,
                                        ir::Value t, FlatPower flat, ir::Diagnostics& diagnostics) {
  std::map<long long, std::vector<Piece>> variables;
  std::vector<std::string> faulty_names;
  for (const Item& item : items) {
    const bool sound = item.kind == keyword::variable && diagnostics.attempt([&] {
      Piece piece = read_piece(item.map);
      widen_extent(lowered, piece);
      variables[piece.id].push_back(std::move(piece));
    });
    if (const Tree* name = item.map.find("NAME"); name && !sound) faulty_names.push_back(name->text);
  }
  RangeChecks checks(lowered.function, t);
  std::vector<TimeLimit> limits;
  for (const auto& [id, pieces] : variables) {
    const Tree& name = *pieces[0].name;
    const Variable variable = lower_variable(scope.graph(), pieces, t, flat, diagnostics);
    checks.add(pieces, variable.covered);
    if (!scope.define(name.text, variable.value)) {
      diagnostics.warn(name.span, "VARIABLE {} is never used, because {} already has a meaning", id,
                       ir::quote(name.text));
    } else if (variable.covered.constant() != 1.0) {
      const std::vector<double>& times = pieces[0].times;
      limits.push_back({&name, {}});
      if (pieces.size() == 1 && !pieces[0].periodic) limits.back().range = {times.front(), times.back()};
    }
  }
  checks.finish();
  // So that their uses are not reported as further faults.
  for (const std::string& name : faulty_names) scope.define(name, 0);
  return limits;
}

/// The constants of a VARFUNCTION, in either of their forms.
class Constants {
 public:
  Constants(Scope& scope, ir::Diagnostics& diagnostics) : scope_(scope), diagnostics_(diagnostics) {}

  void read_map(const Tree& item) {
    const Tree* constants = item.given("CONSTANTS");
    if (constants && (constants->kind == Tree::Kind::scalar ||
                      constants->children.size() != 2 * constants->member_count()))
      ir::fail(constants->span, "CONSTANTS needs a map from names to numbers");
    const std::size_t count = constants ? constants->member_count() : 0;
    for (std::size_t i = 0; i < count; ++i)
      diagnostics_.attempt([&] { define(constants->key(i), constants->value(i).as_real("CONSTANTS")); });
    const Tree* stated = item.find("NUMCONSTANTS");
    if (stated && std::cmp_not_equal(stated->as_integer("NUMCONSTANTS"), count))
      ir::fail(stated->span, "NUMCONSTANTS is {}, but CONSTANTS has {}", stated->text, count);
  }

  void read_parameters(const Tree& item) {
    const Tree* parameters = item.given("PARAMETERS");
    if (!parameters) return;
    for (const Tree& parameter : parameters->as_list("PARAMETERS"))
      diagnostics_.attempt([&] { read_parameter(parameter); });
  }

 private:
  void read_parameter(const Tree& parameter) {
    parameter.allow_only({"NAME", "value"}, "an entry of PARAMETERS");
    const Tree& value = parameter.at("value");
    if (value.member_count() > 0 && !value.find("constant")) {
      ir::fail(value.span, "{} gives data by mesh element, which is not supported: only 'constant' is",
               ir::quote(value.key(0).text));
    }
    value.allow_only({"constant"}, "value");
    define(parameter.at("NAME"), value.at("constant").as_real("constant"));
  }

  void define(const Tree& name, double value) {
    const auto [earlier, is_new] = values_.try_emplace(name.as_text("a constant's name"), value);
    if (earlier->second != value)
      ir::fail(name.span, "CONSTANTS gives {} two values, {} and {}", ir::quote(name.text), earlier->second,
               value);
    if (is_new && !scope_.define(name.text, value))
      diagnostics_.warn(name.span, "the constant {} is never used, because it already has a meaning",
                        ir::quote(name.text));
  }

  Scope& scope_;
  ir::Diagnostics& diagnostics_;
  std::unordered_map<std::string, double> values_;
};

/// Returns whether every expression could be read.
bool add_components(std::string_view kind, std::span<const Item> items, ir::Function& function, Scope& scope,
                    FlatPower flat, ir::Diagnostics& diagnostics) {
  ComponentCounter counter;
  bool after_variable = false;
  bool sound = true;
  for (const Item& item : items) {
    if (item.kind == keyword::variable || (!item.is_sound() && item.map.find("NAME"))) {
      after_variable = true;
      continue;
    }
    const std::size_t before = function.outputs.size();
    diagnostics.attempt([&] {
      if (item.is_sound() && item.kind != kind)
        ir::fail(item.map.span, "a section holds one kind of function, but {} follows {}", item.kind, kind);
      diagnostics.attempt([&] { counter.count(item); });
      if (!item.is_sound()) return;
      diagnostics.attempt([&] {
        item.map.allow_only({keyword::component, item.keyword}, item.keyword);
        if (std::exchange(after_variable, false))
          ir::fail(item.map.span, "every COMPONENT must come before the first VARIABLE");
      });
      function.add_output(lower_expression(item.value(), scope, flat));
    });
    sound = sound && function.outputs.size() > before;
  }
  return sound && !function.outputs.empty();
}

}  // namespace

Lowered lower_symbolic(std::string_view kind, std::span<const Item> items, ir::Diagnostics& diagnostics) {
  Lowered lowered{{}, std::string(kind)};
  ir::Function& function = lowered.function;
  const bool has_space = kind == keyword::space_time;
  Scope scope = Scope::closed(
      function, has_space ? "a name must be x, y, z, t or a VARIABLE" : "a name must be t or a VARIABLE",
      diagnostics);
  if (has_space) {
    for (const char* name : {"x", "y", "z"}) scope.define(name, function.add_input(name));
  }
  const ir::Value t = function.add_input("t");
  scope.define("t", t);
  const FlatPower flat = has_space ? FlatPower::second_derivative : FlatPower::first_derivative;
  const std::vector<TimeLimit> limits = define_variables(items, lowered, scope, t, flat, diagnostics);
  if (add_components(kind, items, function, scope, flat, diagnostics))
    warn_of_idle_limits(limits, scope, diagnostics);
  return lowered;
}

Lowered lower_varfunction(const Item& item, ir::Diagnostics& diagnostics) {
  diagnostics.attempt([&] {
    item.map.allow_only({keyword::component, keyword::free_names, "NUMCONSTANTS", "CONSTANTS", "PARAMETERS"},
                        keyword::free_names);
    ComponentCounter().count(item);
  });
  Lowered lowered{{}, std::string(keyword::free_names)};
  Scope scope = Scope::open(lowered.function, &diagnostics);
  Constants constants(scope, diagnostics);
  diagnostics.attempt([&] { constants.read_map(item.map); });
  diagnostics.attempt([&] { constants.read_parameters(item.map); });
  lowered.function.add_output(lower_expression(item.value(), scope, FlatPower::first_derivative));
  return lowered;
}

}  // namespace deckfn::frontend::fourc
