#pragma once

#include <optional>
#include <vector>

#include "runtime/core/kernel.h"

namespace deckfn::runtime::image {

/// One emitted form, or joint form, that a request needs.
struct Step {
  Callable<codegen::BatchEntry> batch;
  Callable<codegen::PointEntry> point;
  /// Which of the function's inputs `batch` reads once a call.
  std::vector<bool> uniform;
  /// The place of its first check among the kernel's.
  std::size_t first_check = 0;
  std::size_t component_count = 0;

  struct Result {
    std::size_t component;
    std::size_t output;
  };
  /// The caller's outputs that it serves. A component may serve several, or none.
  std::vector<Result> results;
};

/// How a request's arrays reach entries that were compiled without knowing it.
struct Route {
  struct Source {
    /// In the input list. An input that no result depends on may be absent.
    std::optional<std::size_t> position;
    bool varying = false;
  };
  /// For each of the function's inputs.
  std::vector<Source> sources;
  std::vector<Step> steps;
  /// The outputs that are 0 everywhere.
  std::vector<std::size_t> zeros;
};

/// Gives `kernel` its code and its engine: the entries themselves if they fit the request, else routines that
/// rearrange each call on the stack.
void connect(deckfn_kernel& kernel, Route route);

}  // namespace deckfn::runtime::image
