#pragma once

#include <gmock/gmock.h>

#include <string>

#include "tests/support/handles.h"

namespace deckfn::testing {

/// A deck whose entry `load` is the function `f` of `program`.
[[nodiscard]] Deck julia_deck(const std::string& program, const std::string& return_type = "vector");
[[nodiscard]] Kernel julia_kernel(const std::string& program, const std::string& outputs = "f");

/// The components of `f` at the point (2, 3, -0.5).
[[nodiscard]] Numbers run_julia(const std::string& program, double time = 4);
/// The same for the inside of `f(p, t)`, in which `x, y, z = p`. Its first line is line 2.
[[nodiscard]] Numbers run_body(const std::string& body, double time = 4);
[[nodiscard]] std::string julia_error(const std::string& program);
[[nodiscard]] std::string body_error(const std::string& body);

MATCHER_P(IsNear, expected, "") {
  return ExplainMatchResult(::testing::Pointwise(::testing::NanSensitiveDoubleNear(1e-13), expected), arg,
                            result_listener);
}

MATCHER_P2(IsErrorAt, place, words, "") {
  return ExplainMatchResult(
      ::testing::AllOf(::testing::HasSubstr(std::string(place) + ": error"), ::testing::HasSubstr(words)),
      arg, result_listener);
}

}  // namespace deckfn::testing
