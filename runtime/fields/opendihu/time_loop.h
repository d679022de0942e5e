#pragma once

#include "runtime/fields/opendihu/scheme.h"

namespace deckfn::opendihu {

/// The nested time loops of a script, turned inside out so that a host can take one block's step at a time.
class TimeLoop {
 public:
  explicit TimeLoop(Scheme* root);

  [[nodiscard]] bool finished() const { return frames_.empty(); }
  /// The last step taken.
  [[nodiscard]] const deckfn_step_info& last_step() const { return last_step_; }
  /// Takes the next step, and makes the slot transfers that follow it.
  void step(std::vector<ir::Diagnostic>& raised);

 private:
  struct Frame {
    Scheme* scheme = nullptr;
    /// Nothing until some scheme has an `endTime`.
    std::optional<Steps> steps;
    /// The turns that it has finished: steps of a block, and calls of a child otherwise.
    std::int64_t turn = 0;
    std::int64_t turn_count = 0;
    /// Where its own steps have ended, or else those of its first child.
    Stamp stamp;
    bool has_written = false;
  };

  void enter(Scheme& scheme, std::optional<TimeSpan> span);
  void finish_turn();
  void leave();
  /// Goes on until a block's step is next, or nothing is left.
  void settle();
  [[nodiscard]] double progress() const;

  std::vector<Frame> frames_;
  deckfn_step_info last_step_ = {};
};

}  // namespace deckfn::opendihu
