#pragma once

#include <nanobind/nanobind.h>

// clang-format off: the order matters
#include "runtime/bindings/python/native/own_library.h"
#include <deckfn.hpp>
// clang-format on

namespace deckfn::python {

/// A failure at one point, which `place` gives along each axis of the result.
struct PointError : Error {
  PointError(Error error, std::vector<std::size_t> at) : Error(std::move(error)), place(std::move(at)) {}

  std::vector<std::size_t> place;
};

/// Evaluates `kernel` over buffers of doubles where they lie, without the GIL. The inputs broadcast to the
/// shape of `result`, which has a further, last axis if the kernel has several outputs.
void evaluate(const Kernel& kernel, const nanobind::list& inputs, nanobind::handle result, int threads);

/// A Sampler over buffers of doubles. It works without the GIL, as `evaluate` does.
class BufferSampler {
 public:
  /// Takes a buffer of one axis for each varying input.
  BufferSampler(const Kernel& kernel, const nanobind::list& points);

  /// `result` is in C's order, with a further, last axis if the kernel has several outputs.
  void evaluate(const std::vector<double>& uniforms, nanobind::handle result, int threads);
  [[nodiscard]] std::size_t bytes() const { return sampler_.bytes(); }

 private:
  Kernel kernel_;
  Sampler sampler_;
};

}  // namespace deckfn::python
