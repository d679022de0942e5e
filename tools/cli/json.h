#pragma once

#include <deckfn.h>

#include <span>
#include <string>
#include <string_view>

namespace deckfn::cli {

/// A string literal, whatever bytes the text holds.
[[nodiscard]] std::string json_string(std::string_view text);
[[nodiscard]] std::string json_strings(std::span<const char* const> texts);
[[nodiscard]] std::string json_object(const deckfn_diagnostic& diagnostic);
/// An array with each item on a line of its own.
[[nodiscard]] std::string json_rows(std::span<const std::string> items);

}  // namespace deckfn::cli
