#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "ir/function.h"

/// The back end that writes source text:
///
///     Function ─► ir::evaluate_node ─► Statements (a math::Machine) ─► a routine's body
///                                          └─► Helpers: the maths functions, primitives and tables that it
///                                          calls
namespace deckfn::codegen::source {

enum class Language : std::uint8_t {
  /// A header that is valid C99, C++ and CUDA.
  c,
  opencl,
};

/// OpenCL promises 1024 bytes for a kernel's arguments, and an input takes 24.
inline constexpr std::size_t most_opencl_inputs = 40;

struct Routine {
  /// A unique identifier.
  std::string name;
  /// That of its OpenCL kernel.
  std::string batch_name;
  /// Any text.
  std::string title;
  /// Optimised for fused arithmetic, and without externals.
  ir::Function function;
};

/// A whole file. Each name that it adds starts with `prefix`.
[[nodiscard]] std::string write(Language language, const std::string& prefix,
                                std::span<const Routine> routines);

}  // namespace deckfn::codegen::source
