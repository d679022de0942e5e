#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

/// The namelist groups that matter, and their variables as the solver declares them.
namespace deckfn::frontend::truchas {

enum class GroupKind : std::uint8_t {
  function,
  vfunction,
  complex_function,
  complex_vfunction,
  toolpath,
  toolhead,
};

enum class ValueType : std::uint8_t {
  real,
  integer,
  logical,
  string,
  name,  ///< a string that is cut to `name_length` characters
};

inline constexpr std::size_t name_length = 31;

struct Variable {
  std::string_view name;
  ValueType type = ValueType::real;
  /// The function type that reads it; empty if all do.
  std::string_view function_type = {};
  std::size_t rank = 0;
  std::array<std::size_t, 2> extents = {1, 1};
};

/// In upper case.
[[nodiscard]] std::string_view keyword_of(GroupKind kind);
[[nodiscard]] std::optional<GroupKind> group_named(std::string_view keyword);
[[nodiscard]] std::span<const Variable> variables_of(GroupKind kind);
/// Takes any letter case. Null if the group has no such variable.
[[nodiscard]] const Variable* variable_named(GroupKind kind, std::string_view name);

}  // namespace deckfn::frontend::truchas
