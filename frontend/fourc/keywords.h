#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/shared/tree.h"

/// The keywords that start a line of a function.
namespace deckfn::frontend::fourc::keyword {

inline constexpr std::string_view space_time = "SYMBOLIC_FUNCTION_OF_SPACE_TIME";
/// The keyword itself, the older one, and the manual's misprint.
inline constexpr std::array<std::string_view, 3> space_time_spellings = {space_time, "FUNCTION",
                                                                         "SYMBOLIC-FUNCTION_OF_SPACE_TIME"};
inline constexpr std::string_view time = "SYMBOLIC_FUNCTION_OF_TIME";
inline constexpr std::string_view free_names = "VARFUNCTION";
inline constexpr std::string_view polynomial = "FASTPOLYNOMIAL";
inline constexpr std::string_view spline = "CUBIC_SPLINE_FROM_CSV";
inline constexpr std::string_view arrhenius = "ARRHENIUS_FUNCTION";
inline constexpr std::string_view scatra = "SCATRA_FUNCTION";
inline constexpr std::string_view variable = "VARIABLE";
inline constexpr std::string_view component = "COMPONENT";

/// The keyword above that `word` spells, if it gives a line its kind; else empty.
[[nodiscard]] std::string_view kind_named(std::string_view word);

/// Every word that gives a line its kind, the built-in functions included.
[[nodiscard]] std::vector<std::string> known_words();

/// Whether 4C once had such a keyword, and deckfn does not.
[[nodiscard]] bool is_unsupported(std::string_view word);

/// Reports a word that stands where a kind should.
[[noreturn]] void refuse_unknown(const Tree& word);

}  // namespace deckfn::frontend::fourc::keyword
