#pragma once

#include <deckfn.h>

#include <memory>
#include <span>

namespace deckfn::cli {

using UsageHandle = std::unique_ptr<const deckfn_usage, decltype(&deckfn_usage_free)>;

/// Where the deck uses its functions, for a command that can do without: null, after a warning, if that
/// fails.
[[nodiscard]] UsageHandle find_usage(const deckfn_deck& deck);

[[nodiscard]] inline std::span<const deckfn_use* const> uses_in(const deckfn_usage* usage) {
  return usage ? std::span(usage->uses, usage->use_count) : std::span<const deckfn_use* const>();
}

}  // namespace deckfn::cli
