#pragma once

#include "runtime/fields/exodus/netcdf/calls.h"

namespace deckfn::exodus {

/// Makes the calls in a helper program that lives as long as the result. HDF5, which reads netCDF-4 files,
/// crashes or loops on some damage, and that must not end the host.
[[nodiscard]] std::unique_ptr<NetcdfCalls> isolated_calls(int descriptor);

}  // namespace deckfn::exodus
