#include "runtime/bindings/python/native/broadcast.h"

#include <cstdlib>
#include <span>

#include "runtime/bindings/python/native/gil.h"

namespace deckfn::python {
namespace {

namespace nb = nanobind;

/// An array's memory, which cannot move or go while this lives.
class Doubles {
 public:
  Doubles(nb::handle array, int flags) {
    auto view = std::make_unique<Py_buffer>();
    if (PyObject_GetBuffer(array.ptr(), view.get(), flags) != 0) throw nb::python_error();
    view_.reset(view.release());
    if (!std::string_view(view_->format).ends_with('d')) throw nb::type_error("an array is not of float64");
  }

  [[nodiscard]] double* data() const { return static_cast<double*>(view_->buf); }
  [[nodiscard]] std::size_t size() const { return static_cast<std::size_t>(view_->len / view_->itemsize); }
  [[nodiscard]] std::span<const Py_ssize_t> shape() const { return {view_->shape, std::size_t(view_->ndim)}; }
  [[nodiscard]] std::ptrdiff_t stride(std::size_t axis) const {
    return view_->strides[axis] / view_->itemsize;
  }

  /// The stride along an axis of `whole`, the shape that this broadcasts to.
  [[nodiscard]] std::ptrdiff_t stride_within(std::span<const Py_ssize_t> whole, std::size_t axis) const {
    if (axis + shape().size() < whole.size()) return 0;
    const std::size_t own = axis + shape().size() - whole.size();
    if (shape()[own] == 1) return 0;
    if (shape()[own] != whole[axis]) throw nb::value_error("an input does not broadcast to the result");
    return stride(own);
  }

 private:
  struct Release {
    void operator()(Py_buffer* view) const {
      PyBuffer_Release(view);
      delete view;
    }
  };

  std::unique_ptr<Py_buffer, Release> view_;
};

/// One or more axes of the result that every array passes with a constant stride.
struct Loop {
  std::size_t length = 1;
  std::vector<std::ptrdiff_t> strides;  ///< Of each input, and then of the result.
  std::vector<std::size_t> axes;        ///< The fastest first.
  std::size_t position = 0;

  [[nodiscard]] bool continues(const Loop& inner) const {
    return std::ranges::equal(strides, inner.strides, [&](std::ptrdiff_t own, std::ptrdiff_t other) {
      return own == other * static_cast<std::ptrdiff_t>(inner.length);
    });
  }
};

/// The loops over all points, innermost first. The kernel takes that one in each call.
std::vector<Loop> plan_loops(std::span<const Py_ssize_t> shape, const std::vector<Doubles>& inputs,
                             const Doubles& result) {
  std::vector<Loop> single;
  for (std::size_t axis = 0; axis < shape.size(); ++axis) {
    if (shape[axis] == 1) continue;
    Loop& loop = single.emplace_back(Loop{static_cast<std::size_t>(shape[axis]), {}, {axis}});
    for (const Doubles& input : inputs) loop.strides.push_back(input.stride_within(shape, axis));
    loop.strides.push_back(result.stride(axis));
  }
  if (single.empty()) return {Loop{1, std::vector<std::ptrdiff_t>(inputs.size() + 1, 1), {}}};
  std::ranges::sort(single, {}, [](const Loop& loop) { return std::abs(loop.strides.back()); });

  std::vector<Loop> loops;
  for (Loop& loop : single) {
    if (loops.empty() || !loop.continues(loops.back())) {
      loops.push_back(std::move(loop));
    } else {
      loops.back().length *= loop.length;
      loops.back().axes.push_back(loop.axes.front());
    }
  }
  // Rows shorter than two vectors cost more in calls and idle lanes than strides do.
  constexpr std::size_t shortest_row = 16;
  if (loops.front().length < shortest_row)
    std::swap(loops.front(), *std::ranges::max_element(loops, {}, &Loop::length));
  return loops;
}

std::vector<std::size_t> place_in(std::span<const Py_ssize_t> shape, const std::vector<Loop>& loops) {
  std::vector<std::size_t> place(shape.size());
  for (const Loop& loop : loops) {
    std::size_t rest = loop.position;
    for (const std::size_t axis : loop.axes) {
      place[axis] = rest % static_cast<std::size_t>(shape[axis]);
      rest /= static_cast<std::size_t>(shape[axis]);
    }
  }
  return place;
}

/// Steps the outer loops as an odometer does. False after the last row.
bool next_row(std::span<Loop> outer, std::span<deckfn_input> in, std::span<deckfn_output> out) {
  for (Loop& loop : outer) {
    const bool wraps = ++loop.position == loop.length;
    const std::ptrdiff_t steps = wraps ? 1 - static_cast<std::ptrdiff_t>(loop.length) : 1;
    for (std::size_t i = 0; i < in.size(); ++i) in[i].data += steps * loop.strides[i];
    for (deckfn_output& output : out) output.data += steps * loop.strides.back();
    if (!wraps) return true;
    loop.position = 0;
  }
  return false;
}

/// The GIL is what keeps Python's threads out of a user's library that may not be thread-safe.
class Unlocked {
 public:
  explicit Unlocked(const Kernel& kernel) {
    if (kernel.is_thread_safe()) released_.emplace();
  }

 private:
  std::optional<ReleasedGil> released_;
};

}  // namespace

void evaluate(const Kernel& kernel, const nb::list& inputs, nb::handle result, int threads) {
  const Doubles target(result, PyBUF_RECORDS);
  const std::size_t components = kernel.output_count();
  std::span<const Py_ssize_t> shape = target.shape();
  if (components > 1) {
    if (shape.empty() || std::cmp_not_equal(shape.back(), components))
      throw nb::value_error("the result's last axis does not fit the components");
    shape = shape.first(shape.size() - 1);
  }
  if (std::ranges::find(shape, 0) != shape.end()) return;

  std::vector<Doubles> sources;
  for (const nb::handle input : inputs) sources.emplace_back(input, PyBUF_RECORDS_RO);
  std::vector<Loop> loops = plan_loops(shape, sources, target);
  Loop& row = loops.front();
  std::vector<deckfn_input> in(sources.size());
  std::vector<deckfn_output> out(components);
  for (std::size_t i = 0; i < in.size(); ++i) in[i] = {sources[i].data(), row.strides[i]};
  const std::ptrdiff_t component_stride = components > 1 ? target.stride(shape.size()) : 0;
  for (std::size_t k = 0; k < components; ++k)
    out[k] = {target.data() + (static_cast<std::ptrdiff_t>(k) * component_stride), row.strides.back()};

  const Unlocked unlocked(kernel);
  try {
    do {
      check(threads == 1 ? deckfn_eval(kernel.get(), row.length, in.data(), in.size(), out.data(), out.size())
                         : deckfn_eval_parallel(kernel.get(), row.length, in.data(), in.size(), out.data(),
                                                out.size(), threads));
    } while (next_row(std::span(loops).subspan(1), in, out));
  } catch (const Error& error) {
    if (!error.index()) throw;
    row.position = *error.index();
    throw PointError(error, place_in(shape, loops));
  }
}

BufferSampler::BufferSampler(const Kernel& kernel, const nb::list& points) : kernel_(kernel) {
  std::vector<Doubles> sources;
  std::vector<Input> inputs;
  for (const nb::handle column : points) {
    const Doubles& source = sources.emplace_back(column, PyBUF_RECORDS_RO);
    if (source.shape().size() != 1) throw nb::value_error("a sampler's input does not have one axis");
    inputs.emplace_back(
        strided(source.data(), static_cast<std::size_t>(source.shape()[0]), source.stride(0)));
  }
  const Unlocked unlocked(kernel);
  sampler_ = Sampler(kernel, inputs);
}

void BufferSampler::evaluate(const std::vector<double>& uniforms, nb::handle result, int threads) {
  const Doubles target(result, PyBUF_C_CONTIGUOUS | PyBUF_WRITABLE | PyBUF_FORMAT);
  const std::size_t components = kernel_.output_count();
  const std::span values(target.data(), target.size());
  try {
    const Unlocked unlocked(kernel_);
    sampler_.eval(uniforms, {interleaved(values, components)}, threads);
  } catch (const Error& error) {
    if (!error.index()) throw;
    const auto shape = target.shape().first(target.shape().size() - (components > 1 ? 1 : 0));
    Loop all{sampler_.count(), {}, {}, *error.index()};
    for (std::size_t axis = shape.size(); axis-- > 0;) all.axes.push_back(axis);
    throw PointError(error, place_in(shape, {all}));
  }
}

}  // namespace deckfn::python
