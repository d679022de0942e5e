#pragma once

#include <functional>

namespace deckfn::bench {

/// How far `work` raises the peak of resident memory, in MB. It runs in a child, whose peak starts afresh.
[[nodiscard]] double peak_megabytes(const std::function<void()>& work);

}  // namespace deckfn::bench
