#pragma once

#include <optional>
#include <string>

#include "codegen/plan.h"

namespace deckfn::runtime {

/// A digest of all that decides an object's bytes, this very build of deckfn included. Names and messages
/// are not in an object, so equal functions share a key. Nothing if the build cannot be told from others.
[[nodiscard]] std::optional<std::string> cache_key(const codegen::KernelSpec& spec,
                                                   const codegen::Target& target, bool fast);

}  // namespace deckfn::runtime
