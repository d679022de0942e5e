#pragma once

#include <map>

#include "runtime/fields/opendihu/scheme.h"

namespace deckfn::opendihu {

/// From a slot's name to the names that `config["connectedSlots"]` connects it to.
using SlotNamePairs = std::multimap<std::string, std::string>;

[[nodiscard]] SlotNamePairs read_slot_name_pairs(const Setting& list);

/// What a coupling moves from its first term to its second, and back. A null term has no slots.
[[nodiscard]] std::array<std::vector<Connection>, 2> read_connections(const Setting& coupling,
                                                                      const SlotNamePairs& named,
                                                                      const Scheme* first,
                                                                      const Scheme* second);

/// Copies component 0, unless the two blocks have different dofs.
void transfer(const Connection& connection);

}  // namespace deckfn::opendihu
