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
  /// If it is not empty, each routine is also exported under a name that starts so, for backtraces.
  std::string name;
  /// For perf, which has no unwind information for the JIT's code.
  bool has_frame_pointers = false;

  /// All that decides the code for one target, but its names. Programs with equal shapes share their code.
  [[nodiscard]] std::vector<std::uint64_t> shape() const;
};

/// What debuggers and profilers call the code of a deck's function.
[[nodiscard]] std::string code_name(std::string_view function);

/// The same for one routine of that code, which the compiler knows as `symbol`.
[[nodiscard]] std::string routine_name(std::string_view code, std::string_view symbol);

/// Where a quiet entry would decline most points, the program gets a plain point entry.
[[nodiscard]] Program make_program(const KernelSpec& spec, Entry entry, const Target& target);

}  // namespace deckfn::codegen
