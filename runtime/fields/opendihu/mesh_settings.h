#pragma once

#include "runtime/fields/opendihu/grid.h"
#include "runtime/fields/opendihu/setting.h"

namespace deckfn::opendihu {

/// The ranks, of the whole run, that share some part of the settings.
class RankGroup {
 public:
  explicit RankGroup(Rank world) : world_(world) {}

  /// Those that `list` names by their places in this group, if it is given.
  [[nodiscard]] RankGroup narrowed(const Setting& list) const;
  [[nodiscard]] RankGroup joined(const RankGroup& other) const;
  [[nodiscard]] RankGroup whole_run() const { return RankGroup(world_); }
  /// This process's place in the group, if it is in it.
  [[nodiscard]] std::optional<Rank> rank() const;
  /// `setting` as the group's rank `member` sees it.
  [[nodiscard]] Setting view_of(int member, const Setting& setting) const;

 private:
  [[nodiscard]] int run_rank_of(int member) const {
    return members_ ? (*members_)[static_cast<std::size_t>(member)] : member;
  }

  Rank world_;
  /// Sorted; nothing stands for all.
  std::optional<std::vector<int>> members_;
};

/// The grids of a block's mesh, or none if this rank has no part in it.
[[nodiscard]] std::vector<Grid> read_grids(const Setting& block, const Setting& meshes, const Setup& setup,
                                           const RankGroup& group);

}  // namespace deckfn::opendihu
