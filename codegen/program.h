#pragma once

#include <optional>
#include <string>

#include "codegen/data.h"

namespace deckfn::codegen {

/// A plan, and how its nodes read their numbers.
struct PlannedCode {
  Plan plan;
  std::vector<Method> methods;
};

/// One entry of one function, ready to compile.
struct Program {
  Entry entry = Entry::batch;
  PlannedCode code;
  /// The scalar code that a batch entry runs for a count of 1. A very large kernel does without.
  std::optional<PlannedCode> single;
  KernelData data;
  std::string symbol = "deckfn_kernel";

  /// All that decides the code for one target, but its symbol. Programs with equal shapes share their code.
  [[nodiscard]] std::vector<std::uint64_t> shape() const;
};

/// Where a quiet entry would decline most points, the program gets a plain point entry.
[[nodiscard]] Program make_program(const KernelSpec& spec, Entry entry, const Target& target);

}  // namespace deckfn::codegen
