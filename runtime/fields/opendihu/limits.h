#pragma once

#include <cstddef>
#include <cstdint>

/// The sizes past which OpenDiHu settings are refused. `_opendihu/limits.py` has those of compiled callbacks.
namespace deckfn::limits {

/// Dof numbers stay exact in a double, with room to spare.
inline constexpr std::int64_t mesh_dofs = 1'000'000'000'000;
/// The values of all fields on one rank, and one more for each dof.
inline constexpr std::int64_t rank_values = 500'000'000;
/// Every rank compares all the nodes of a composite mesh.
inline constexpr std::int64_t composite_nodes = 10'000'000;
inline constexpr std::int64_t time_steps = 2'000'000'000;
/// Together, in one script.
inline constexpr int blocks_and_fields = 100'000;
inline constexpr int ranks = 10'000'000;

}  // namespace deckfn::limits
