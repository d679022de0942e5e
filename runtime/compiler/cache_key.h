#pragma once

#include <optional>
#include <string>

#include "codegen/program.h"

namespace deckfn::runtime {

/// A digest of all that decides a program's code. Names, messages, constants and tables are not in the code,
/// so functions of one shape share a key.
[[nodiscard]] std::string shape_key(const codegen::Program& program, const codegen::Target& target);

/// The same for this very build of deckfn. Nothing if the build cannot be told from others.
[[nodiscard]] std::optional<std::string> cache_key(std::string_view shape);

}  // namespace deckfn::runtime
