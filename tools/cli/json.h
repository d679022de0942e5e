#pragma once

#include <deckfn.h>

#include <span>
#include <string>

namespace deckfn::cli {

[[nodiscard]] std::string json_strings(std::span<const char* const> texts);
[[nodiscard]] std::string json_object(const deckfn_diagnostic& diagnostic);
/// An array with each item on a line of its own.
[[nodiscard]] std::string json_rows(std::span<const std::string> items);

}  // namespace deckfn::cli
