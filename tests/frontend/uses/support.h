#pragma once

#include <gmock/gmock.h>

#include <string>
#include <vector>

#include "tests/support/handles.h"
#include "tests/support/scratch.h"

namespace deckfn::testing {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::StartsWith;

using Texts = std::vector<std::string>;

inline std::shared_ptr<const deckfn_usage> usage_of(const Deck& deck, unsigned flags = DECKFN_SURVEY_CHECK) {
  const deckfn_usage* usage = nullptr;
  ok(deckfn_survey(deck.get(), flags, nullptr, nullptr, &usage));
  return {usage, deckfn_usage_free};
}

/// `line severity: message` of each finding, but for the notes at the functions.
inline Texts findings_of(const Deck& deck, unsigned flags = DECKFN_SURVEY_CHECK) {
  const Texts labels = {" error: ", " warning: ", " note: "};
  const auto usage = usage_of(deck, flags);
  Texts all;
  for (deckfn_diagnostics found = usage->diagnostics; *found; ++found) {
    const std::string message = (*found)->message;
    if (!message.ends_with("is defined here"))
      all.push_back(std::to_string((*found)->line) + labels[(*found)->severity] + message);
  }
  return all;
}

/// `function user key(arguments)` of each use.
inline Texts uses_of(const Deck& deck) {
  const auto usage = usage_of(deck, 0);
  Texts all;
  for (std::size_t i = 0; i < usage->use_count; ++i) {
    const deckfn_use& use = *usage->uses[i];
    std::string text = std::string(use.function) + " " + use.user + " " + use.key + "(";
    for (std::size_t k = 0; k < use.argument_count; ++k)
      text.append(k > 0 ? "," : "").append(use.arguments[k]);
    all.push_back(text + ")");
  }
  return all;
}

/// Matches one finding: how it starts, and a part of it.
inline auto says(const std::string& start, const std::string& part) {
  return AllOf(StartsWith(start), HasSubstr(part));
}

inline Deck yaml_deck(const std::string& text) { return Deck::of_text(text, "deck.4C.yaml"); }

}  // namespace deckfn::testing
