#pragma once

#include <limits>
#include <vector>

#include "frontend/truchas/namelist.h"

namespace deckfn::frontend::truchas {

/// A stretch of time in which the tool stands still, or moves in a straight line.
struct Segment {
  double start = 0;
  Triple origin = {};
  /// Whether flag 0 is set.
  bool laser_on = false;
  double duration = 0;
  double length = 0;
  /// Of length 1, or zero while the tool stands.
  Triple heading = {};
  double top_speed = 0;
  /// Both 0 for a move at constant speed.
  double acceleration = 0;
  double deceleration = 0;

  /// When the top speed is reached and when it is left, from `start`.
  [[nodiscard]] double ramp_end() const { return acceleration > 0 ? top_speed / acceleration : 0; }
  [[nodiscard]] double braking_start() const {
    return deceleration > 0 ? duration - (top_speed / deceleration) : std::numeric_limits<double>::infinity();
  }
};

/// Reads a TOOLPATH group and its commands, and applies its scale factors. The first segment is all the time
/// before the path, and has the path's own start. The last is all the time after it.
[[nodiscard]] std::vector<Segment> read_toolpath(const Group& group, const Outline& outline);

}  // namespace deckfn::frontend::truchas
