#pragma once

#include <optional>
#include <span>
#include <unordered_set>

#include "frontend/fourc/expression.h"
#include "frontend/fourc/piece.h"
#include "ir/function.h"
#include "ir/support/diagnostic.h"

namespace deckfn::frontend::fourc {

/// 4C's absolute tolerance on times.
inline constexpr double time_tolerance = 1e-14;

struct Variable {
  ir::Value value;
  /// Whether any piece covers the time.
  ir::Value covered;
};

/// The variable that `pieces` make up, at `t`. Faults in its expressions go to `diagnostics`.
[[nodiscard]] Variable lower_variable(ir::Graph& graph, std::span<const Piece> pieces, ir::Value t,
                                      FlatPower flat, ir::Diagnostics& diagnostics);

/// 4C evaluates every variable on every call, so each one's range is checked whether or not it is used.
/// Of the variables with one plain range, only those that start last and end first need a check.
class RangeChecks {
 public:
  RangeChecks(ir::Function& function, ir::Value t) : function_(function), t_(t) {}

  /// `pieces` must last until `finish`.
  void add(std::span<const Piece> pieces, ir::Value covered);
  void finish();

 private:
  struct Range {
    std::span<const Piece> pieces;
    ir::Value covered;
  };

  void require(const Range& range);

  ir::Function& function_;
  ir::Value t_;
  std::optional<Range> starts_last_;
  std::optional<Range> ends_first_;
  std::unordered_set<ir::NodeId> required_;
};

}  // namespace deckfn::frontend::fourc
