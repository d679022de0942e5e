#pragma once

#include <cstddef>

/// The sizes past which a Coreform deck is refused. docs/limits.md lists them for users.
namespace deckfn::limits {

/// Items of `functions` that have no usable label. Each is a fault that stops no other function.
inline constexpr std::size_t unlabelled_entries = 100;

}  // namespace deckfn::limits
