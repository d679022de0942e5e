#pragma once

#include <deckfn_fields.h>

#include <optional>
#include <string>
#include <vector>

#include "runtime/fields/opendihu/nodal_function.h"

namespace deckfn::opendihu {

struct Field {
  std::string name;
  std::string slot_name;
  std::size_t components = 1;
  /// Interleaved, in the order of the mesh's dofs.
  std::vector<double> values;
  /// The script's handle, or 0.
  std::int64_t callback = 0;
  /// Takes the callback's place.
  std::optional<NodalFunction> function;

  std::string reason;
  deckfn_field_info info = {};
};

}  // namespace deckfn::opendihu
