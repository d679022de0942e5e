#pragma once

#include <cstddef>

/// The sizes past which an emitted file is refused. docs/limits.md lists them for users.
namespace deckfn::limits {

/// A function's inputs, and its components. The loader lays out a call's arrays on the caller's stack.
inline constexpr std::size_t emitted_arrays = 1024;
inline constexpr std::size_t emitted_derivatives = 1000;
inline constexpr std::size_t emitted_uniform_sets = 16;
inline constexpr std::size_t symbol_prefix = 32;

}  // namespace deckfn::limits
