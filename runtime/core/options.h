#pragma once

#include <deckfn.h>

#include <map>
#include <optional>
#include <string>

#include "codegen/targets.h"

namespace deckfn::runtime {

enum class EngineChoice : std::uint8_t { jit, tape, automatic };

}  // namespace deckfn::runtime

struct deckfn_options {
  std::string dialect;
  std::map<std::string, double, std::less<>> constants;
  /// Null for the best that this CPU has.
  const deckfn::codegen::Target* target = nullptr;
  deckfn::runtime::EngineChoice engine = deckfn::runtime::EngineChoice::jit;
  bool fast = false;
  bool require_finite = false;
  bool allow_code = true;
  /// Nothing leaves the choice to the environment, and "" turns the cache off.
  std::optional<std::string> cache;
};

namespace deckfn::runtime {

using Options = deckfn_options;

/// It is an error if no instruction set has that name.
[[nodiscard]] const codegen::Target& target_called(const std::string& name);

/// The instruction set that the options choose. It is an error if this CPU lacks it.
[[nodiscard]] const codegen::Target& runnable_target(const Options& options);

}  // namespace deckfn::runtime
