#pragma once

#include "runtime/core/catalogue.h"

namespace deckfn::runtime::image {

/// Checks and reads an emitted file. Its code is loaded only when a function is first compiled.
[[nodiscard]] std::unique_ptr<const Catalogue> open_image(std::string bytes, const std::string& path,
                                                          const Options& options);

}  // namespace deckfn::runtime::image
