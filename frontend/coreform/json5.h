#pragma once

#include <optional>

#include "frontend/shared/tree.h"

namespace deckfn::frontend::coreform {

/// Checks a whole JSON5 object, or the inside of one, and gives the value of its member `key`.
/// Strings are `quoted` scalars, and numbers are in decimal.
[[nodiscard]] std::optional<Tree> parse_json5_member(const ir::SourcePtr& source, std::string_view key);

/// Whether the text, which may be cut short or faulty, has a list as such a member.
[[nodiscard]] bool has_json5_list(std::string_view text, std::string_view key);

/// The position of the first character from `at` on that is neither blank nor in a comment.
/// An unfinished comment counts as a character.
[[nodiscard]] std::size_t skip_json5_space(std::string_view text, std::size_t at);

}  // namespace deckfn::frontend::coreform
