#include "frontend/truchas/needs.h"

#include <algorithm>
#include <utility>

#include "frontend/truchas/limits.h"
#include "frontend/truchas/namelist.h"
#include "frontend/truchas/toolhead.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::truchas {
namespace {

std::string why_unintegrable(const Namelist& namelist, std::string_view type) {
  if (type == "tabular")
    return ir::lower_case(namelist["tabular_interp"].text) == "akima" ? "an Akima table" : "";
  const Setting& coefficients = namelist["poly_coefficients"];
  const Setting& exponents = namelist["poly_exponents"];
  if (exponents.row_count(coefficients.elements.size()) > 1) return "a polynomial in several variables";
  for (std::size_t term = 0; term < coefficients.elements.size(); ++term) {
    if (exponents.at(0, term) == -1 && coefficients.at(term) != 0) return "a polynomial with a 1/T term";
  }
  return "";
}

}  // namespace

Needs needs_of(const Lowered& lowered) {
  const ir::Function& function = lowered.function;
  const std::vector<bool> used = ir::used_inputs(function);
  Needs needs;
  for (std::size_t i = 0; i < used.size() && !lowered.takes_any_inputs; ++i) {
    if (used[i]) needs.inputs.push_back(function.inputs[i]);
  }
  needs.components = function.outputs.size();
  needs.repeats_component = function.repeats_component;
  return needs;
}

Needs needs_of(const Lowered& lowered, const Group& group, const Outline& outline) {
  Needs needs = needs_of(lowered);
  const std::string type = lowered.kind.substr(lowered.kind.find(' ') + 1);
  needs.is_native = true;
  if (group.kind == GroupKind::complex_vfunction) needs.components /= 2;
  if (group.kind != GroupKind::function && group.kind != GroupKind::vfunction) return needs;
  const Namelist namelist(group);
  // The solver reads every variable, whatever the type.
  needs.is_native =
      !namelist["formula"].given() && namelist["tabular_data"].column_count() <= solver_table_points;
  if (type == "toolhead-laser" &&
      aborts_solver(Namelist(outline.resolve(GroupKind::toolhead, group.toolhead, {}))))
    needs.is_native = false;
  if (group.kind == GroupKind::vfunction) return needs;
  if (type != "polynomial" && type != "tabular") needs.unscalable = fmt::format("of type '{}'", type);
  needs.unintegrable = needs.unscalable.empty() ? why_unintegrable(namelist, type) : needs.unscalable;
  return needs;
}

std::optional<std::size_t> place_in_v(const std::string& input, std::span<const std::string> arguments) {
  const bool has_one_species = !arguments.empty() && arguments.back() == "c1";
  const auto named = std::ranges::find(arguments, input == "c" && has_one_species ? "c1" : input);
  if (named != arguments.end()) return static_cast<std::size_t>(named - arguments.begin());
  const long long number = input.starts_with('v') ? ir::parse_integer(input.substr(1)).value_or(0) : 0;
  if (number < 1 || input != fmt::format("v{}", number) ||
      std::cmp_greater(number, arguments.empty() ? limits::library_values : arguments.size()))
    return std::nullopt;
  return static_cast<std::size_t>(number - 1);
}

std::string misfit(const Needs& needs, const UseSite& site) {
  const std::vector<std::string>& arguments = site.use.arguments;
  const std::string name = ir::quote(site.use.function);
  for (auto input = needs.inputs.rbegin(); input != needs.inputs.rend(); ++input) {
    if (place_in_v(*input, arguments)) continue;
    if (!arguments.empty()) {
      return fmt::format("passes only {} ({}), but {} reads {}", ir::counted(arguments.size(), "variable"),
                         ir::join(arguments), name, ir::printable(*input));
    }
    if (!needs.is_native) {
      return fmt::format("passes variables that deckfn cannot name{}, so {} must read v1, v2, ... and not {}",
                         site.rule ? " without the deck's PHYSICS" : "", name, ir::printable(*input));
    }
  }
  const std::size_t wanted = site.rule ? site.rule->components : 0;
  // The solver ignores what a function of its own has to spare.
  const bool fits_count =
      needs.is_native ? needs.components >= wanted : wanted == 0 || needs.components == wanted;
  if (fits_count || needs.repeats_component) return "";
  return fmt::format("reads {}, but {} has {}", ir::counted(wanted, "component"), name, needs.components);
}

}  // namespace deckfn::frontend::truchas
