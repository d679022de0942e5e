#include "frontend/truchas/schema.h"

#include <algorithm>

#include "frontend/truchas/limits.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::truchas {
namespace {

constexpr std::array<std::string_view, 6> group_keywords = {
    "FUNCTION", "VFUNCTION", "COMPLEX_FUNCTION", "COMPLEX_VFUNCTION", "TOOLPATH", "TOOLHEAD"};

constexpr Variable own_name{"name", ValueType::name};
constexpr Variable own_type{"type", ValueType::name};
constexpr Variable library_path{"library_path", ValueType::string, "library"};
constexpr Variable library_symbol{"library_symbol", ValueType::string, "library"};
constexpr Variable library_parameters{"parameters", ValueType::real, "library", 1, {16, 1}};
constexpr Variable library_dim{"dim", ValueType::integer, "library"};
constexpr Variable own_formula{"formula", ValueType::string, "formula"};
constexpr Variable tabular_dim{"tabular_dim", ValueType::integer, "tabular"};

constexpr std::array function_variables = {
    own_name,
    own_type,
    library_path,
    library_symbol,
    library_parameters,
    Variable{"poly_coefficients", ValueType::real, "polynomial", 1, {64, 1}},
    Variable{"poly_exponents", ValueType::integer, "polynomial", 2, {10, 64}},
    Variable{"poly_refvars", ValueType::real, "polynomial", 1, {10, 1}},
    Variable{"tabular_data", ValueType::real, "tabular", 2, {2, limits::tabular_points}},
    tabular_dim,
    Variable{"tabular_interp", ValueType::string, "tabular"},
    Variable{"tabular_extrap", ValueType::string, "tabular"},
    Variable{"smooth_step_x0", ValueType::real, "smooth step"},
    Variable{"smooth_step_y0", ValueType::real, "smooth step"},
    Variable{"smooth_step_x1", ValueType::real, "smooth step"},
    Variable{"smooth_step_y1", ValueType::real, "smooth step"},
    own_formula,
};

constexpr std::array vfunction_variables = {
    own_name,
    own_type,
    library_path,
    library_symbol,
    library_parameters,
    library_dim,
    Variable{"tabular_data", ValueType::real, "tabular", 2, {10, limits::tabular_points}},
    tabular_dim,
    Variable{"axis", ValueType::real, "div-radial-cyl-flow", 1, {3, 1}},
    Variable{"toolhead", ValueType::name, "toolhead-laser"},
    own_formula,
};

constexpr std::array complex_variables = {own_name, own_type, library_path, library_symbol,
                                          library_parameters};

constexpr std::array complex_vector_variables = {own_name,       own_type,           library_path,
                                                 library_symbol, library_parameters, library_dim};

constexpr std::array toolpath_variables = {
    own_name,
    Variable{"command_string", ValueType::string},
    Variable{"command_file", ValueType::string},
    Variable{"start_time"},
    Variable{"start_coord", ValueType::real, "", 1, {3, 1}},
    Variable{"time_scale_factor"},
    Variable{"coord_scale_factor"},
    Variable{"write_plotfile", ValueType::logical},
    Variable{"plotfile_dt"},
    Variable{"partition_ds"},
};

constexpr std::array toolhead_variables = {
    own_name,
    Variable{"toolpath", ValueType::name},
    Variable{"laser_direction", ValueType::real, "", 1, {3, 1}},
    Variable{"laser_time_const"},
    Variable{"laser_power"},
    Variable{"laser_power_func", ValueType::name},
    Variable{"laser_type", ValueType::string},
    Variable{"laser_sigma"},
    Variable{"laser_waist_radius"},
    Variable{"laser_wave_length"},
    Variable{"laser_beam_quality_factor"},
};

}  // namespace

std::string_view keyword_of(GroupKind kind) { return group_keywords[static_cast<std::size_t>(kind)]; }

std::optional<GroupKind> group_named(std::string_view keyword) {
  for (std::size_t i = 0; i < group_keywords.size(); ++i) {
    if (keyword.size() == group_keywords[i].size() &&
        ir::lower_case(keyword) == ir::lower_case(group_keywords[i]))
      return static_cast<GroupKind>(i);
  }
  return std::nullopt;
}

std::span<const Variable> variables_of(GroupKind kind) {
  static constexpr std::array<std::span<const Variable>, group_keywords.size()> all = {
      function_variables,       vfunction_variables, complex_variables,
      complex_vector_variables, toolpath_variables,  toolhead_variables};
  return all[static_cast<std::size_t>(kind)];
}

const Variable* variable_named(GroupKind kind, std::string_view name) {
  std::string wanted = ir::lower_case(name);
  // The spelling of the solver's manual.
  if (wanted == "laser_wavelength") wanted = "laser_wave_length";
  const std::span<const Variable> variables = variables_of(kind);
  const auto found = std::ranges::find(variables, wanted, &Variable::name);
  return found == variables.end() ? nullptr : &*found;
}

}  // namespace deckfn::frontend::truchas
