#pragma once

#include <cstddef>

/// The sizes past which a --points table is refused. The number of its rows has no limit.
namespace deckfn::limits {

/// Also bounds a row whose quoted cells run over several lines.
inline constexpr std::size_t point_line_bytes = std::size_t{4} << 20;
inline constexpr std::size_t point_row_lines = 1000;
/// The header must be among this many lines at the top, blank ones aside.
inline constexpr std::size_t point_header_lines = 1000;

}  // namespace deckfn::limits
