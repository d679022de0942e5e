#pragma once

#include "runtime/core/catalogue.h"

/// From an emitted file to a kernel:
///
///     bytes ─► envelope (version, checksum) ─► contents ─► image_kernel (picks entries) ─► route
///           └─► loaded (dlopen, at the first compile) ────────┘
namespace deckfn::runtime::image {

/// Checks and reads an emitted file. Its code is loaded only when a function is first compiled.
[[nodiscard]] std::unique_ptr<const Catalogue> open_image(std::string bytes, const std::string& path,
                                                          const Options& options);

}  // namespace deckfn::runtime::image
