#include "frontend/truchas/uses.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "frontend/truchas/constants.h"
#include "frontend/truchas/lexer.h"
#include "frontend/truchas/limits.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::truchas {
namespace {

bool names_function(std::string_view variable) {
  return variable.ends_with("_func") || variable.ends_with("_function");
}

/// The variables of any group that bear on uses. Each element has the last value that it is given.
struct LooseGroup {
  /// In lower case, as the variables are.
  std::string keyword;
  std::map<std::pair<std::string, long long>, std::string_view> values = {};

  [[nodiscard]] std::string_view value(const std::string& variable) const {
    const auto found = values.find({variable, 1});
    return found == values.end() ? "" : found->second;
  }
};

bool is_quoted(std::string_view value) {
  return value.size() >= 2 && (value[0] == '\'' || value[0] == '"') && value.back() == value[0];
}

/// The element that a designator starts at.
long long first_subscript(std::string_view subscripts) {
  subscripts.remove_prefix(subscripts.find('(') + 1);
  return read_integer(ir::trim(subscripts.substr(0, subscripts.find_first_of(":,)")))).value_or(1);
}

/// Returns the token that ends the group.
Token read_loosely(LooseGroup& group, std::string_view body) {
  constexpr int most_copies = 100;
  Lexer lexer(body);
  std::string variable;
  long long element = 1;
  bool after_value = false;
  Token token = lexer.next();
  for (; !token.ends_group(); token = lexer.next()) {
    if (token.kind == Token::Kind::designator) {
      variable = ir::lower_case(token.text);
      if (!names_function(variable) &&
          !fits("(type|heat_transport|species_transport|number_of_species|output_t)", variable))
        variable.clear();
      element = first_subscript(token.subscripts);
    } else if (token.kind == Token::Kind::comma) {
      element += after_value ? 0 : 1;
    } else if (!variable.empty() && group.values.size() < limits::uses) {
      const int copies =
          token.repeat.empty() ? 1 : std::min(read_integer(token.repeat).value_or(1), most_copies);
      for (int copy = 0; copy < copies; ++copy, ++element) {
        if (!token.text.empty()) group.values[{variable, element}] = token.text;
      }
    }
    after_value = token.kind != Token::Kind::designator && token.kind != Token::Kind::comma;
    if (variable.empty()) lexer.skip_numbers();
  }
  return token;
}

std::vector<LooseGroup> loose_groups(const ir::SourcePtr& deck) {
  const std::string_view text = deck->text();
  std::vector<LooseGroup> groups;
  std::size_t values = 0;
  for (std::size_t at = 0; (at = text.find('&', at)) != std::string_view::npos;) {
    const std::size_t before = text.substr(0, at++).find_last_not_of(" \t");
    if (before != std::string_view::npos && text[before] != '\n') continue;
    const std::size_t end = std::min(text.find_first_of(" \t\r\n", at), text.size());
    LooseGroup group{ir::lower_case(text.substr(at, end - at))};
    if (group.keyword.empty() || group.keyword == "end" ||
        !std::ranges::all_of(group.keyword, ir::is_name_character))
      continue;
    const ir::Span header{deck, at, end - at};
    at = static_cast<std::size_t>(read_loosely(group, text.substr(end)).text.data() - text.data());
    values += group.values.size();
    if (values >= limits::uses) ir::fail(header, "the deck has more than the limit of {} uses", limits::uses);
    groups.push_back(std::move(group));
  }
  return groups;
}

/// What the solver passes to a material's property. Empty if the deck does not tell.
std::vector<std::string> state_of(const LooseGroup& physics) {
  std::vector<std::string> state;
  const auto is_on = [&](const char* flag) {
    return !physics.value(flag).empty() && read_logical(physics.value(flag)).value_or(false);
  };
  if (is_on("heat_transport")) state.emplace_back("T");
  if (!is_on("species_transport")) return state;
  const int species = read_integer(physics.value("number_of_species")).value_or(0);
  if (species < 1 || std::cmp_greater(species, limits::library_values)) return {};
  for (int i = 1; i <= species; ++i) state.push_back(fmt::format("c{}", i));
  return state;
}

std::optional<Survey::Run> run_of(const LooseGroup& outputs) {
  std::vector<double> times;
  for (const auto& [element, value] : outputs.values) {
    if (element.first == "output_t") times.push_back(read_real(value).value_or(NAN));
  }
  if (times.empty() || !(times.front() < times.back()) || !std::isfinite(times.back() - times.front()))
    return {};
  return Survey::Run{times.front(), times.back()};
}

void apply_rules(UseSite& site, const LooseGroup& group, const std::vector<std::string>& state) {
  const std::string type =
      is_quoted(group.value("type")) ? ir::lower_case(read_string(group.value("type"), ValueType::name)) : "";
  for (const UseRule& rule : use_rules()) {
    if (!fits(rule.group, group.keyword) || !fits(rule.variable, site.use.key)) continue;
    site.is_read = fits(rule.type, type);
    if (!site.is_read) continue;
    site.rule = &rule;
    if (rule.arguments == "state") {
      site.use.arguments = state;
      return;
    }
    // Each of the others is one letter.
    for (std::size_t at = 0; at < rule.arguments.size(); at += 2)
      site.use.arguments.emplace_back(1, rule.arguments[at]);
    return;
  }
}

}  // namespace

UseSites find_uses(const ir::SourcePtr& deck) {
  const std::vector<LooseGroup> groups = loose_groups(deck);
  const auto physics = std::ranges::find(groups, "physics", &LooseGroup::keyword);
  const std::vector<std::string> state =
      physics == groups.end() ? std::vector<std::string>() : state_of(*physics);
  UseSites found;
  if (const auto outputs = std::ranges::find(groups, "outputs", &LooseGroup::keyword);
      outputs != groups.end())
    found.run = run_of(*outputs);
  for (const LooseGroup& group : groups) {
    std::string user = group.keyword;
    for (char& c : user) c = ir::is_letter(c) ? static_cast<char>(c & ~0x20) : c;
    for (const auto& [element, value] : group.values) {
      if (!names_function(element.first) || !is_quoted(value)) continue;
      const ir::Span span{deck, static_cast<std::size_t>(value.data() - deck->text().data()), value.size()};
      UseSite site{{read_string(value, ValueType::name), user, element.first, span, {}}};
      if (site.use.function.empty()) continue;
      apply_rules(site, group, state);
      found.sites.push_back(std::move(site));
    }
  }
  std::ranges::sort(found.sites, {}, [](const UseSite& site) { return site.use.span.offset; });
  return found;
}

}  // namespace deckfn::frontend::truchas
