#include "frontend/truchas/functions.h"

#include <algorithm>

#include "frontend/truchas/formulas.h"
#include "frontend/truchas/laser.h"
#include "frontend/truchas/library.h"
#include "frontend/truchas/tabular.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::truchas {
namespace {

/// In lower case. A group has the types that its variables belong to.
std::string read_type(const Namelist& namelist) {
  std::vector<std::string> types;
  for (const Variable& variable : variables_of(namelist.group().kind)) {
    if (!variable.function_type.empty() && std::ranges::find(types, variable.function_type) == types.end())
      types.emplace_back(variable.function_type);
  }
  std::string type = ir::lower_case(namelist.text("type"));
  if (std::ranges::find(types, type) == types.end()) namelist.refuse("type", types);
  return type;
}

}  // namespace

Lowered lower_function(const Group& group, const Outline& outline,
                       std::span<const std::string> offered_inputs, ir::Diagnostics& diagnostics) {
  const Namelist namelist(group);
  const std::string type = read_type(namelist);
  for (const Setting& setting : namelist.settings()) {
    const Variable& variable = *setting.variable;
    if (setting.given() && !variable.function_type.empty() && variable.function_type != type)
      diagnostics.warn(setting.place, "{} has no effect on a function of type '{}'", variable.name, type);
  }
  Lowered lowered = [&] {
    if (type == "polynomial") return lower_polynomial(namelist);
    if (type == "formula") return lower_formula(namelist, diagnostics);
    if (type == "tabular") return lower_tabular(namelist);
    if (type == "smooth step") return lower_smooth_step(namelist);
    if (type == "div-radial-cyl-flow") return lower_radial_flow(namelist);
    if (type == "toolhead-laser") return lower_laser(namelist, outline, diagnostics);
    return lower_library(namelist, offered_inputs);
  }();
  lowered.kind = fmt::format("{} {}", keyword_of(group.kind), type);
  return lowered;
}

}  // namespace deckfn::frontend::truchas
