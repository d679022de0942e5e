#pragma once

#include <cstddef>

/// The sizes past which a Truchas deck is refused.
namespace deckfn::limits {

/// The second extent of `tabular_data`, which is 100 in the solver.
inline constexpr std::size_t tabular_points = 1'000'000;
/// Elements that one group sets, counting repeats and those that it sets again.
inline constexpr std::size_t namelist_values = 20'000'000;
inline constexpr std::size_t path_segments = 2'000'000;
/// The variables of a library function, and its `dim`. A kernel passes both on the stack.
inline constexpr std::size_t library_values = 1000;
/// Faults that are reported in groups that no function uses.
inline constexpr std::size_t stray_faults = 100;

}  // namespace deckfn::limits

/// The solver's own.
namespace deckfn::frontend::truchas {

inline constexpr std::size_t solver_table_points = 100;
inline constexpr std::size_t solver_command_length = 1000;

}  // namespace deckfn::frontend::truchas
