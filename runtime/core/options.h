#pragma once

#include <deckfn.h>

#include <optional>
#include <string>

#include "codegen/kernel_abi.h"

struct deckfn_options {
  std::string dialect;
  /// Empty for the best that this CPU has.
  std::optional<deckfn::codegen::Isa> isa;
  bool fast = false;
  bool require_finite = false;
  bool allow_code = true;
  /// Nothing leaves the choice to the environment, and "" turns the cache off.
  std::optional<std::string> cache;
};

namespace deckfn::runtime {

using Options = deckfn_options;

/// It is an error if no instruction set has that name.
[[nodiscard]] codegen::Isa isa_called(const std::string& name);

/// The instruction set that the options choose. It is an error if this CPU lacks it.
[[nodiscard]] codegen::Isa runnable_isa(const Options& options);

}  // namespace deckfn::runtime
