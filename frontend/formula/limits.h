#pragma once

#include <cstddef>

namespace deckfn::limits {

/// It bounds the parser's stacks, which grow even where the graph does not.
inline constexpr std::size_t formula_bytes = std::size_t{16} << 20;

}  // namespace deckfn::limits
