#pragma once

#include <span>
#include <string>

#include "codegen/targets.h"

namespace deckfn::runtime::emit {

/// Links objects into a shared library that needs only libm, with the same bytes for the same objects.
/// It runs the program that DECKFN_LINKER names, else LLD, else `ld`, and needs no other file.
[[nodiscard]] std::string link_library(std::span<const std::string> objects, const codegen::Target& target);

}  // namespace deckfn::runtime::emit
