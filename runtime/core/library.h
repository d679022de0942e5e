#pragma once

#include <memory>
#include <string>

namespace deckfn::runtime {

/// A handle from dlopen, which is closed with its last copy. Null after a failure, which dlerror explains.
///
/// The library's own start and end change nothing for the host: gcc before 13 makes one that was built with
/// -Ofast turn on flush-to-zero.
[[nodiscard]] std::shared_ptr<void> open_library(const std::string& path, int flags = 0);

/// Whether DECKFN_PERF asks for the files from which perf learns the names of kernels.
[[nodiscard]] bool serves_perf();

}  // namespace deckfn::runtime
