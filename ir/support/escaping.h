#pragma once

#include <string>
#include <string_view>

/// Writing any text or bytes into another format.
namespace deckfn::ir {

[[nodiscard]] std::string base64(std::string_view bytes);
[[nodiscard]] std::string hexadecimal(std::string_view bytes);

/// A JSON string literal, whatever bytes the text holds.
[[nodiscard]] std::string json_string(std::string_view text);

/// Printable text as a string of a namelist.
[[nodiscard]] std::string fortran_string(std::string_view text);

/// Each run of other characters than ASCII letters and digits becomes one '_', since C++ reserves names with
/// two.
[[nodiscard]] std::string c_identifier(std::string_view text);

/// A comment of C, which the text can neither end nor carry past its line, even by a trigraph.
[[nodiscard]] std::string c_comment(std::string text);

/// Printable text for an XML element or attribute, with an entity for each character of `markup`.
[[nodiscard]] std::string xml_escaped(std::string_view text, std::string_view markup = "<>&\"'");

}  // namespace deckfn::ir
