#pragma once

#include <functional>
#include <optional>
#include <span>

#include "frontend/fourc/uses/mesh.h"
#include "frontend/shared/bounds.h"
#include "ir/function.h"

/// Searches of a function's faults over times and nodes. Both halve what bounds cannot clear, and evaluate
/// only what is left. So each fault that they give is one that the interpreter has seen.
namespace deckfn::frontend::fourc::uses {

/// The checks of a function that depend on its time alone: those of its tables.
class Coverage {
 public:
  /// The time is the function's last input.
  explicit Coverage(const ir::Function& function);

  /// The message of the check that fails at that time, if one does.
  [[nodiscard]] std::optional<std::string> fault_at(double time) const;
  /// The place of the first of the sorted `times` that is covered, or is not.
  [[nodiscard]] std::optional<std::size_t> first(std::span<const double> times, bool covered) const;

 private:
  ir::Function checks_;
};

struct NotFinite {
  MeshNode node;
  double time = 0;
  /// Which derivative by time.
  std::size_t order = 0;
  double value = 0;
};

/// One component of a function of space and time, with some derivatives by time.
class Probe {
 public:
  Probe(const ir::Function& function, std::size_t component, std::size_t highest_order);

  [[nodiscard]] bool depends_on_space() const { return used_[0] || used_[1] || used_[2]; }
  [[nodiscard]] bool depends_on_time() const { return used_[3]; }
  /// Whether it is finite on any mesh at those sorted times, so that none need be read.
  [[nodiscard]] bool is_finite_anywhere(std::span<const double> times) const;

  /// What a search may still spend, in operations. It gives up without a word when that is used up.
  struct Effort {
    double left = 0;
    /// Hears of each number of nodes that is done with.
    std::function<void(std::size_t)> passed = [](std::size_t) {};
  };
  /// Reorders `nodes`. A point outside the function's domain is no fault here.
  [[nodiscard]] std::optional<NotFinite> search(std::span<MeshNode> nodes, std::span<const double> times,
                                                Effort& effort) const;

 private:
  using Box = std::array<Bounds, 4>;

  [[nodiscard]] bool is_finite_in(const Box& box) const;
  [[nodiscard]] std::optional<NotFinite> search_box(std::span<MeshNode> nodes, Box box,
                                                    std::span<const double> times, Effort& effort) const;
  [[nodiscard]] std::optional<NotFinite> evaluate(std::span<const MeshNode> nodes, double time) const;

  ir::Function function_;
  std::vector<bool> used_;
};

}  // namespace deckfn::frontend::fourc::uses
