#pragma once

#include "runtime/fields/exodus/module_abi.h"
#include "runtime/fields/exodus/netcdf_file.h"
#include "runtime/fields/exodus/shapes.h"

namespace deckfn::exodus {

/// Where a file keeps the data of one field. Each of its Rows covers the whole of what the file has.
struct Selection {
  /// Its position in the file's list.
  std::size_t block = 0;
  const Shape* shape = nullptr;
  Rows connectivity;
  /// One for each dimension of the file, which may have one more than the shape.
  std::vector<Rows> coordinates;
  /// As the file spells it.
  std::string variable;
  bool nodal = false;
  Rows values;
};

/// Finds the block, variable and step by Exodus II's conventions, and checks that their arrays fit together.
[[nodiscard]] Selection select_field(const NetcdfFile& file, const Source& source);

}  // namespace deckfn::exodus
