#pragma once

#include <cstddef>

/// The sizes past which a Coreform deck is refused. docs/coreform.md lists them for users.
namespace deckfn::limits {

/// Numbers, strings, lists and objects in the `functions` of a JSON5 deck. Other members do not count.
inline constexpr std::size_t json5_values = 4'000'000;
/// Items of `functions` that have no usable label. Each is a fault that stops no other function.
inline constexpr std::size_t unlabelled_entries = 100;

}  // namespace deckfn::limits
