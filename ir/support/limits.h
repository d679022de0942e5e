#pragma once

#include <cstddef>

/// The sizes past which input is refused. docs/limits.md lists them for users.
/// Each is as high as still lets the refusal come within two seconds and 2 GB.
namespace deckfn::limits {

inline constexpr std::size_t nesting = 200;
/// A file that is parsed in one piece.
inline constexpr std::size_t decoded_bytes = std::size_t{256} << 20;
/// A binary file that is read whole: an emitted one, or an entry of the cache.
inline constexpr std::size_t image_bytes = std::size_t{1} << 30;
/// A section of a file whose other sections, such as meshes, are skipped.
inline constexpr std::size_t section_bytes = std::size_t{64} << 20;
/// The words or values of a section, each of which becomes a frontend::Tree.
inline constexpr std::size_t section_values = 2'500'000;
/// The functions, sections or groups of a deck, and the items of a section.
inline constexpr std::size_t entries = 250'000;
inline constexpr std::size_t nodes = 2'000'000;
inline constexpr std::size_t knots = 2'500'000;
inline constexpr std::size_t components = 10'000;
inline constexpr std::size_t inputs = 10'000;
/// The routines and data outside deckfn that a function calls, counting their derivatives.
inline constexpr std::size_t externals = 1'000;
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
