#pragma once

#include <cstddef>

/// The sizes past which input is refused. docs/limits.md lists them for users.
namespace deckfn::limits {

inline constexpr std::size_t nesting = 200;
/// Text that is parsed, in one piece. Sections that a reader skips, such as meshes, do not count.
inline constexpr std::size_t decoded_bytes = std::size_t{256} << 20;
inline constexpr std::size_t nodes = 4'000'000;
inline constexpr std::size_t knots = 10'000'000;
inline constexpr std::size_t components = 10'000;
inline constexpr std::size_t inputs = 10'000;
inline constexpr std::size_t derivative_order = 16;
inline constexpr std::size_t included_files = 10'000;
/// Values that YAML aliases may stand for, in all.
inline constexpr std::size_t aliased_values = 1'000'000;
/// The Fourier coefficients cost the square of this.
inline constexpr std::size_t fourier_points = 10'000;
/// Values that a kernel holds at one time. They live on the caller's stack.
inline constexpr std::size_t live_values = 16'000;
inline constexpr std::size_t errors_per_function = 20;
inline constexpr std::size_t sweep_points = 1'000'000'000;

}  // namespace deckfn::limits
