#pragma once

#include <memory>
#include <string_view>

namespace deckfn::runtime::image {

/// An image's table of entries. The code stays loaded as long as a copy of this lasts.
using Slots = std::shared_ptr<void* const[]>;

/// Loads bytes that `unseal` has accepted. The file that they came from may have changed or gone.
[[nodiscard]] Slots load_slots(std::string_view library);

}  // namespace deckfn::runtime::image
