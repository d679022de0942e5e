#pragma once

#include <muParser.h>

#include <list>
#include <numbers>
#include <utility>

#include "tools/benchmark/workloads.h"

/// What the rows over the workloads share.
namespace deckfn::bench {

/// One ratio for each workload, and their geometric mean.
class Series {
 public:
  Series(std::string measure, Target target, std::optional<Target> each = {})
      : measure_(std::move(measure)), target_(target), each_(each) {}

  /// The times are for all the `points`. A ceiling bounds deckfn's time over the peer's, and a floor the
  /// inverse.
  void add(const Workload& workload, double own, double peer, double points = batch_size) {
    ratios_.push_back(target_.is_ceiling ? own / peer : peer / own);
    rows_.push_back({"  " + workload.name, ratios_.back(), each_,
                     versus(own / points, peer / points) + (points > 1 ? " a point" : "")});
  }

  void report(Run& run) const {
    run.report({measure_, geometric_mean(ratios_), target_, "geometric mean"});
    for (const Row& row : rows_) run.report(row);
  }

 private:
  std::string measure_;
  Target target_;
  std::optional<Target> each_;
  std::vector<double> ratios_;
  std::vector<Row> rows_;
};

inline Array results_of(const Workload& workload, std::size_t outputs = 1) {
  return Array(workload.components.size() * outputs * batch_size);
}

/// A parser for each component, called point by point, as deal.II does.
class Muparser {
 public:
  explicit Muparser(const Workload& workload) {
    for (const std::string& component : workload.components) {
      mu::Parser& parser = parsers_.emplace_back();
      parser.DefineConst("pi", std::numbers::pi);
      for (std::size_t i = 0; i < point_.size(); ++i) parser.DefineVar(std::string(1, "xyzt"[i]), &point_[i]);
      parser.SetExpr(component);
    }
  }

  void evaluate(const Points& points, const Array& out) {
    for (std::size_t i = 0; i < points.count; ++i) {
      point_ = {points.x[i], points.y[i], points.z[i], points.t};
      std::size_t at = i;
      for (const mu::Parser& parser : parsers_) out[std::exchange(at, at + points.count)] = parser.Eval();
    }
  }

 private:
  std::array<double, 4> point_{};
  std::list<mu::Parser> parsers_;
};

}  // namespace deckfn::bench
