#pragma once

#include "tools/benchmark/harness.h"

namespace deckfn::bench {

inline constexpr const char* space_time_inputs = "x[], y[], z[], t";

/// A function of x, y, z and t from workloads.txt.
struct Workload {
  std::string name;
  std::vector<std::string> components;

  /// A legacy 4C deck in which it is FUNCT1.
  [[nodiscard]] std::string deck_text() const;
  [[nodiscard]] Deck open(const Options& options) const {
    return open_text(deck_text(), name + ".dat", options);
  }

  /// Component k of point i goes to out[k * count + i].
  using Loop = void (*)(std::size_t count, const double* x, const double* y, const double* z, double t,
                        double* out);
  /// C that defines `loop`, a Loop.
  [[nodiscard]] std::string c_loop() const;
  /// C that defines `point`, a deckfn_point_function.
  [[nodiscard]] std::string c_point() const;
};

[[nodiscard]] std::vector<Workload> read_workloads(const Run& run);

/// Random points, and a kernel's arguments for them.
struct Points {
  explicit Points(std::size_t size = batch_size);

  std::size_t count;
  Array x, y, z;
  double t = 0.7;

  /// A contender that evaluates `kernel` into `out`, laid out as Workload::Loop does.
  [[nodiscard]] std::function<void()> evaluating(const Kernel& kernel, const Array& out) const;
  /// The same for the workload as a loop in C, built with `best_c_flags` and some more.
  [[nodiscard]] std::function<void()> in_c(const Run& run, const Workload& workload, const char* more_flags,
                                           const Array& out) const;
};

/// gcc merges sin and cos of one angle into a call that it cannot vectorise. So the peer also runs without
/// that, and the faster build counts.
inline constexpr const char* without_sincos = " -fdisable-tree-sincos";

/// A contender that does what Points::evaluating does, through a sampler.
class Sampling {
 public:
  Sampling(const Kernel& kernel, const Points& points, const Array& out);

  void operator()() const {
    ok(deckfn_sampler_eval(sampler_.get(), &t_, 1, outputs_.data(), outputs_.size()));
  }
  /// For each point.
  [[nodiscard]] std::size_t kept_values() const {
    return deckfn_sampler_bytes(sampler_.get()) / sizeof(double) / count_;
  }

 private:
  std::size_t count_;
  double t_;
  std::shared_ptr<deckfn_sampler> sampler_;
  std::vector<deckfn_output> outputs_;
};

}  // namespace deckfn::bench
