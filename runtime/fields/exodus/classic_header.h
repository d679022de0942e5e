#pragma once

#include <cstdint>

namespace deckfn::exodus {

/// Throws unless the open file, of `size` bytes in one of the CDF formats, holds all that its header
/// promises. netCDF reads what is missing as zeros, believes the header's counts, and does not tell where
/// data lies.
void require_whole_classic_file(int descriptor, std::uint64_t size);

}  // namespace deckfn::exodus
