#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "frontend/truchas/schema.h"

/// Fortran's constants, as namelist input spells them.
namespace deckfn::frontend::truchas {

/// Overflow gives an infinity.
[[nodiscard]] std::optional<double> read_real(std::string_view word);
/// Of 32 bits.
[[nodiscard]] std::optional<int> read_integer(std::string_view word);
[[nodiscard]] std::optional<bool> read_logical(std::string_view word);

/// What a variable of the type holds after it is set to the string `quoted`.
[[nodiscard]] std::string read_string(std::string_view quoted, ValueType type);
/// Where byte `offset` of a string's value stands in `quoted`.
[[nodiscard]] std::size_t offset_in_quotes(std::string_view quoted, std::size_t offset);
/// What is left of `text` in a variable that holds a name.
[[nodiscard]] std::string_view cut_to_name(std::string_view text);

}  // namespace deckfn::frontend::truchas
