#pragma once

#include <cstddef>

namespace deckfn::limits {

/// Of one block.
inline constexpr std::size_t exodus_elements = 500'000'000;
/// Of the whole file.
inline constexpr std::size_t exodus_nodes = 1'000'000'000;
/// Blocks, or variables of one kind.
inline constexpr std::size_t exodus_names = 100'000;
inline constexpr std::size_t exodus_name_length = 1024;

/// The processor's time for one call to HDF5: this many seconds, and one more for so many bytes of the file.
inline constexpr long hdf5_seconds = 5;
inline constexpr long hdf5_bytes_a_second = 1'000'000;

}  // namespace deckfn::limits
