#include "frontend/shared/branching.h"

namespace deckfn::frontend {
namespace {

// Nearly every condition is static, and these spare it the graph.
ir::Value both_hold(ir::Value a, ir::Value b) {
  if (const auto known = a.constant()) return *known != 0 ? b : a;
  if (const auto known = b.constant()) return *known != 0 ? a : b;
  return a && b;
}

ir::Value either_holds(ir::Value a, ir::Value b) {
  if (const auto known = a.constant()) return *known != 0 ? a : b;
  if (const auto known = b.constant()) return *known != 0 ? b : a;
  return a || b;
}

ir::Value opposite_of(ir::Value a) {
  if (const auto known = a.constant()) return *known != 0 ? 0 : 1;
  return !a;
}

}  // namespace

std::size_t PathConditions::open(ir::Value guard) {
  regions_.push_back({guard});
  return regions_.size() - 1;
}

/// The points that get here, among those that entered the regions before `level` and are still in them.
ir::Value PathConditions::inside(std::size_t level) const {
  ir::Value here = 1;
  for (; level < regions_.size(); ++level)
    here = both_hold(here, both_hold(regions_[level].guard, opposite_of(regions_[level].arrived)));
  return here;
}

ir::Value PathConditions::arrive(std::size_t level) {
  Region& region = regions_[level];
  return std::exchange(region.arrived,
                       either_holds(region.arrived, both_hold(region.guard, inside(level + 1))));
}

void PathConditions::abandon() { abandoned_ = either_holds(abandoned_, inside(0)); }

ir::Value PathConditions::current() const { return both_hold(inside(0), opposite_of(abandoned_)); }

}  // namespace deckfn::frontend
