#include "tools/cli/usage.h"

#include <fmt/core.h>

#include "tools/cli/console.h"

namespace deckfn::cli {

UsageHandle find_usage(const deckfn_deck& deck) {
  const deckfn_usage* usage = nullptr;
  if (deckfn_survey(&deck, 0, nullptr, nullptr, &usage) != DECKFN_OK)
    print_message(
        fmt::format("warning: the deck's uses are not read: {}", deckfn_last_diagnostics()[0]->message));
  return {usage, &deckfn_usage_free};
}

}  // namespace deckfn::cli
