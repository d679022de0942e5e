#pragma once

#include <array>
#include <cstddef>

#include "ir/support/diagnostic.h"

/// What the Exodus module offers the runtime. Only plain data crosses it, and no exception.
namespace deckfn::exodus {

/// Names the module's one symbol, a `Module`. The number changes whenever anything in this file does.
inline constexpr const char* module_name = "deckfn_exodus_module_2";

inline constexpr std::size_t highest_order = 2;

struct Source {
  const char* path;
  const char* block;
  const char* variable;
  /// From 1.
  std::size_t step;
  /// How far outside the block a point may be, as a part of its diagonal. The least is 1e-6.
  double tolerance = 0;
};

struct Problem {
  bool out_of_memory;
  ir::Fault fault;
  /// It does not name the file.
  std::array<char, 2048> message;
};

/// A codegen::BoundExternal's `call`, for what `open` returned.
using Evaluate = void (*)(const void* field, std::size_t count, const double* arguments, double* results,
                          std::size_t stride);

struct Module {
  /// Checks the names and the step, and reads no bulk data. Returns false after filling in `problem`.
  bool (*verify)(const Source* source, Problem* problem);
  /// Returns null after filling in `problem`. If it succeeds, a message there is a warning.
  void* (*open)(const Source* source, Problem* problem);
  void (*close)(void* field);
  /// For each order of derivative.
  std::array<Evaluate, highest_order + 1> evaluate;
};

}  // namespace deckfn::exodus
