#pragma once

#include <gmock/gmock.h>

#include <limits>
#include <string>

#include "tests/support/handles.h"

namespace deckfn::testing {

using ::testing::AllOf;
using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsNan;
using ::testing::Not;
using ::testing::Pointwise;

inline constexpr double infinite = std::numeric_limits<double>::infinity();
inline constexpr double undefined = std::numeric_limits<double>::quiet_NaN();

inline Deck truchas_deck(const std::string& text) { return Deck::of_text(text, "deck.inp"); }

/// A group named `f`, with the rest of its body.
inline std::string group_f(const std::string& keyword, const std::string& type, const std::string& body) {
  return "&" + keyword + " name = 'f', type = '" + type + "'\n" + body + "\n/\n";
}

/// The first output of `f` at each v1.
inline Numbers curve_of(const std::string& text, const Numbers& v1, const std::string& output = "f") {
  return truchas_deck(text).compile("f", "v1[]", output).over({v1})[0];
}

inline std::string messages_of(deckfn_diagnostics diagnostics) {
  std::string text;
  for (; *diagnostics; ++diagnostics) text += std::string((*diagnostics)->text) + "\n";
  return text;
}

/// The errors and warnings of `f`.
inline std::string faults_of(const std::string& text) {
  const Deck deck = truchas_deck(text);
  return messages_of(deck.describe("f").diagnostics);
}

/// Some text of a deck, and a part of the message that it must get.
struct Refusal {
  std::string text;
  std::string message;
};

inline auto near_to(const Numbers& expected, double tolerance = 1e-13) {
  return Pointwise(DoubleNear(tolerance), expected);
}

}  // namespace deckfn::testing
