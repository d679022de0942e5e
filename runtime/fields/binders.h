#pragma once

#include "runtime/core/binding.h"

/// The kinds of outside code and data that a graph may call.
namespace deckfn::runtime {

/// Loads a routine of a user's shared library, to be called once for each point.
///
/// The texts are the library's path, the symbol, and one of two words for its signature:
///   `returns`  double f(const double* v, const double* p)
///   `stores`   void f(const double* v, const double* p, double* r)
/// v holds the point's arguments, p the External's numbers, and r takes the results.
/// A relative path starts from the working directory, and the system's folders are never searched.
[[nodiscard]] Binding bind_library(const ir::External& external);

/// A field of an Exodus file, through the module of runtime/fields/exodus.
///
/// The External's texts are the file's path, the block and the variable, and its one number is the step,
/// from 1. It takes x, y and z, and gives the value (NaN outside the block) and whether the point is in the
/// block. A folded element counts as outside, and there the value is infinite.
///
/// Reads the block and indexes it, unless a living kernel already has.
[[nodiscard]] Binding bind_exodus(const ir::External& external);

/// Checks the names and the step against the file, without reading the mesh.
void verify_exodus(const ir::External& external);

}  // namespace deckfn::runtime
