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
};

namespace deckfn::runtime {

using Options = deckfn_options;

/// The instruction set that the options choose. It is an error if this CPU lacks it.
[[nodiscard]] codegen::Isa runnable_isa(const Options& options);

}  // namespace deckfn::runtime
