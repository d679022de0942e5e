#pragma once

#include <cstddef>

/// The sizes past which a Julia program is refused. docs/limits.md lists them for users.
namespace deckfn::limits {

/// A program with all that it includes.
inline constexpr std::size_t julia_source_bytes = std::size_t{4} << 20;
/// A step is about one name, operator or array element evaluated. This bounds time and memory.
inline constexpr std::size_t julia_steps = 10'000'000;
inline constexpr std::size_t julia_calls = 1'000;
/// Dynamic conditions that are open at one time; each `elseif` is inside the one before.
inline constexpr std::size_t julia_open_branches = 2'000;
/// Passes of one `while` that test a dynamic condition.
inline constexpr std::size_t julia_dynamic_passes = 10'000;
inline constexpr std::size_t julia_array_elements = 1'000'000;
/// The evaluator's own stack, of which only the part in use takes memory.
inline constexpr std::size_t julia_stack_bytes = std::size_t{64} << 20;
/// The solver's own limit.
inline constexpr std::size_t julia_components = 6;

}  // namespace deckfn::limits
