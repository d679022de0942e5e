#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <unordered_map>
#include <unordered_set>
#include <utility>
#include <vector>

#include "ir/value.h"

/// Runs a program whose conditions may depend on the inputs. One path is followed at a time, on plain
/// values, so what is static on a path stays static. Where paths meet, what they changed is merged.
///
///     a = 1                  a is 1
///     if x < 0: a = 2        a is 2, and the undo log holds "a was 1"
///     else: pass             the log is played back: a is 1 again
///     (the join)             a is select(x < 0, 2, 1)
///
/// A region is any stretch of the program that paths can jump to the end of, and that end is its join. The
/// program's state is never copied. Each change goes into one undo log, and a join keeps the log's length
/// from when the last path arrived. The entries since then are exactly the cells in which the next path
/// differs. A clock stamps cells when they are made, so that those local to a path are neither logged nor
/// merged.
namespace deckfn::frontend {

/// The open regions of a program, innermost last, and which points are in each.
class PathConditions {
 public:
  /// Opens a region for the points at which `guard` holds, and returns its level.
  std::size_t open(ir::Value guard);
  void close() { regions_.pop_back(); }
  void set_guard(ir::Value guard) { regions_.back().guard = guard; }

  /// The current points go to the end of the region at `level`. Returns those that went there earlier.
  ir::Value arrive(std::size_t level);
  /// The current points go nowhere.
  void abandon();

  [[nodiscard]] ir::Value current() const;
  [[nodiscard]] ir::Value abandoned() const { return abandoned_; }

 private:
  struct Region {
    /// The points that enter it, among those that got as far.
    ir::Value guard;
    /// Those of them that have jumped to its end.
    ir::Value arrived = 0;
  };

  [[nodiscard]] ir::Value inside(std::size_t level) const;

  std::vector<Region> regions_;
  ir::Value abandoned_ = 0;
};

/// Thrown by an evaluator that finds `live()` false in the middle of an expression. The nearest `fork` or
/// `region` catches it. Between statements it is cheaper to test `live()` and return.
struct PathEnded {};

/// `T` is the language's value. Whatever a program can change must be a Cell, and change through `set`.
///
///     if c: a else: b   fork(c, [&] { return run(a); }, [&] { return run(b); })
///     a call            region([&](Label end) { ... })     return v: leave(end, v)
///     a loop            a region around it for `break`, and one around each pass for `continue`
///
/// The cost is in proportion to the changes, however many cells and exits there are. Any exception but
/// PathEnded leaves the object unusable.
template <class T>
class Branching {
 public:
  struct Cell {
    T value;
    std::uint64_t born = 0;
  };
  /// May alias into a container of cells.
  using CellPtr = std::shared_ptr<Cell>;
  using Label = std::size_t;
  /// Gives `yes` where the condition holds, else `no`. It also sees values that are never used again, so
  /// it must not fail: for values that do not fit, it returns one whose use is an error. Other cells are
  /// not merged yet when it runs, so it must not read them.
  using Merge = std::function<T(ir::Value condition, const T& yes, const T& no)>;

  explicit Branching(Merge merge) : merge_(std::move(merge)) {}

  [[nodiscard]] Cell make_cell(T value) const { return {std::move(value), clock_}; }

  void set(const CellPtr& cell, T value) {
    if (!joins_.empty() && cell->born < joins_.back().watched) log_.push_back({cell, std::move(cell->value)});
    cell->value = std::move(value);
  }

  /// False from a `leave` or `abandon` to the next place that some path reaches. Nothing may run meanwhile,
  /// and results mean nothing.
  [[nodiscard]] bool live() const { return live_; }
  /// Holds at the points that get here. A check on this path is `!path() || holds`.
  [[nodiscard]] ir::Value path() const { return conditions_.current(); }
  /// Holds at the points whose path was abandoned.
  [[nodiscard]] ir::Value abandoned() const { return conditions_.abandoned(); }
  /// Counts the work of merging, for an evaluator's budget.
  [[nodiscard]] std::uint64_t work() const { return work_; }

  /// Runs the branch that a static condition picks, or else both, and gives the merged result.
  template <class Yes, class No>
  T fork(ir::Value condition, const Yes& yes, const No& no) {
    if (const auto known = condition.constant()) return *known != 0 ? yes() : no();
    const Label end = open(condition);
    const std::size_t start = log_.size();
    const std::uint64_t started = joins_.back().watched = ++clock_;
    follow(end, yes);
    // The undoing is logged too, which is how the join learns what only the first branch changed.
    for (Change& change : first_changes(start, started)) set(change.cell, std::move(change.value));
    conditions_.set_guard(!condition);
    live_ = true;
    follow(end, no);
    return close();
  }

  /// Runs `body(label)`, and merges its result with those of the paths that left for `label`.
  template <class Body>
  T region(const Body& body) {
    const Label end = open(1);
    follow(end, [&] { return body(end); });
    return close();
  }

  /// Ends the current path, which goes on with `result` after the region `label`.
  void leave(Label label, T result = {}) {
    const ir::Value earlier = conditions_.arrive(label);
    work_ += joins_.size() - label - 1;
    Join& join = joins_[label];
    if (join.reached) {
      // The points that came earlier keep their values, and all others take this path's.
      for (Change& change : first_changes(join.position, join.reached)) {
        const T& current = change.cell->value;
        T& merged = join.merged_value(std::move(change));
        merged = merge_(earlier, merged, current);
      }
      result = merge_(earlier, join.result, result);
    }
    join.result = std::move(result);
    join.position = log_.size();
    join.reached = ++clock_;
    for (std::size_t inner = label; inner < joins_.size(); ++inner) joins_[inner].watched = clock_;
    live_ = false;
  }

  /// Ends the current path for good, as an exception would.
  void abandon() {
    conditions_.abandon();
    work_ += joins_.size();
    live_ = false;
  }

 private:
  struct Change {
    CellPtr cell;
    T value;
  };

  /// The end of a region.
  struct Join {
    /// Changes to cells born before this time are logged.
    std::uint64_t watched = 0;
    /// The time and the length of the log when the last path arrived; 0 before the first.
    std::uint64_t reached = 0;
    std::size_t position = 0;
    T result = {};
    /// Right for every path that has arrived, and for later ones until they change the cell.
    std::vector<Change> merged = {};
    std::unordered_map<const Cell*, std::size_t> index = {};

    T& merged_value(Change initial) {
      const auto [found, added] = index.try_emplace(initial.cell.get(), merged.size());
      if (added) merged.push_back(std::move(initial));
      return merged[found->second].value;
    }
  };

  Label open(ir::Value guard) {
    joins_.push_back({joins_.empty() ? 0 : joins_.back().watched});
    return conditions_.open(guard);
  }

  template <class Body>
  void follow(Label end, const Body& body) {
    try {
      T result = body();
      if (live_) leave(end, std::move(result));
    } catch (const PathEnded&) {
      live_ = false;
    }
  }

  T close() {
    Join join = std::move(joins_.back());
    joins_.pop_back();
    conditions_.close();
    live_ = join.reached != 0;
    if (live_) {
      // Undoes what paths that went elsewhere have changed since.
      for (Change& change : first_changes(join.position, join.reached)) join.merged_value(std::move(change));
      for (Change& change : join.merged) set(change.cell, std::move(change.value));
    }
    if (joins_.empty() || joins_.back().watched == 0) log_.clear();
    return std::move(join.result);
  }

  /// The cells born before `time` that were set since `position`, with the values they had there.
  std::vector<Change> first_changes(std::size_t position, std::uint64_t time) {
    std::vector<Change> changes;
    if (position == log_.size()) return changes;
    std::unordered_set<const Cell*> seen;
    work_ += log_.size() - position;
    for (; position < log_.size(); ++position) {
      const Change& change = log_[position];
      if (change.cell->born < time && seen.insert(change.cell.get()).second) changes.push_back(change);
    }
    return changes;
  }

  Merge merge_;
  PathConditions conditions_;
  std::vector<Join> joins_;
  /// Each change with the value before it.
  std::vector<Change> log_;
  std::uint64_t clock_ = 0;
  std::uint64_t work_ = 0;
  bool live_ = true;
};

}  // namespace deckfn::frontend
