#pragma once

#include <cstdint>

namespace deckfn::exodus {

/// How many time steps are all there, in the open file of `size` bytes in one of the CDF formats. Throws if
/// more than a part of the last one is missing. netCDF reads what is missing as zeros, believes the
/// header's counts, and does not tell where data lies.
[[nodiscard]] std::uint64_t whole_classic_steps(int descriptor, std::uint64_t size);

}  // namespace deckfn::exodus
