#pragma once

#include <string>
#include <string_view>

/// What word processors, PDFs and web pages leave in pasted text in the place of ASCII. The solvers refuse
/// these characters, and a reader of the message cannot see what is wrong with them.
namespace deckfn::ir {

inline constexpr std::string_view no_break_space = "\u00A0";

/// `text` with ASCII for each look-alike.
[[nodiscard]] std::string without_look_alikes(std::string_view text);

/// `; it has a Unicode minus, so write the ASCII '-'` for the first look-alike in `text`, or nothing.
[[nodiscard]] std::string look_alike_advice(std::string_view text);

/// For what should be a number: the same, or `; write '0.5e-3'` for a form such as `,5D-3`, or nothing.
[[nodiscard]] std::string number_advice(std::string_view text);

}  // namespace deckfn::ir
