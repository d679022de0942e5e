#pragma once

#include <gmock/gmock.h>

#include <string>

#include "tests/support/handles.h"
#include "tests/support/scratch.h"

namespace deckfn::testing {

using ::testing::AllOf;
using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;
using ::testing::Pointwise;

inline constexpr const char* space_time = "x[], y[], z[], t[]";

/// A legacy deck whose FUNCT1 holds `lines`, from line 2 on.
inline Deck legacy(const std::string& lines) { return Deck::of_text("--FUNCT1\n" + lines, "deck.dat"); }
inline Deck yaml(const std::string& text) { return Deck::of_text(text, "deck.yaml"); }

/// The first component at each time.
inline Numbers over_time(const Deck& deck, const Numbers& times, const std::string& output = "f",
                         const std::string& function = "FUNCT1") {
  return deck.compile(function, "t[]", output).over({times})[0];
}

/// What `deckfn check` would print for the function.
inline std::string findings(const Deck& deck, const std::string& function = "FUNCT1") {
  std::string text;
  for (deckfn_diagnostics found = deck.describe(function).diagnostics; *found; ++found)
    text.append((*found)->text).append("\n");
  return text;
}

/// `line:column` of each of those.
inline std::vector<std::string> places(const Deck& deck, const std::string& function = "FUNCT1") {
  std::vector<std::string> all;
  for (deckfn_diagnostics found = deck.describe(function).diagnostics; *found; ++found)
    all.push_back(std::to_string((*found)->line) + ":" + std::to_string((*found)->column));
  return all;
}

inline std::vector<std::string> inputs_of(const Deck& deck, const std::string& function = "FUNCT1") {
  const deckfn_function_info& info = deck.describe(function);
  return {info.inputs, info.inputs + info.input_count};
}

/// A faulty text, and a part of the error that it must give.
struct Refusal {
  std::string text;
  std::string message;
};

inline void expect_refusals(Deck (*open)(const std::string&), std::initializer_list<Refusal> refusals) {
  for (const Refusal& refusal : refusals) {
    EXPECT_THAT(error_of([&] { open(refusal.text).dump("FUNCT1", "ir"); }),
                AllOf(HasSubstr("error: "), HasSubstr(refusal.message)))
        << refusal.text.substr(0, 300);
  }
}

}  // namespace deckfn::testing
