#include "frontend/truchas/laser.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <utility>

#include "frontend/truchas/functions.h"
#include "frontend/truchas/toolhead.h"
#include "frontend/truchas/toolpath.h"
#include "frontend/truchas/values.h"
#include "ir/interpreter.h"
#include "ir/rebuild.h"

namespace deckfn::frontend::truchas {
namespace {

/// A toolpath at the time t.
class Motion {
 public:
  Motion(ir::Graph& graph, const std::vector<Segment>& segments, ir::Value t)
      : graph_(graph), segments_(segments), t_(t) {
    index_ = count_up_to(graph, meeting_times(), t);
    start_ = field(&Segment::start);
  }

  [[nodiscard]] Point position() const {
    const ir::Value travelled = distance();
    Point point;
    for (std::size_t i = 0; i < point.size(); ++i) {
      point[i] = field([i](const Segment& segment) { return segment.origin[i]; }) +
                 field([i](const Segment& segment) { return segment.heading[i]; }) * travelled;
    }
    return point;
  }

  /// The share of its power that the laser has: 1 or 0, or on its way there after a switch.
  [[nodiscard]] ir::Value fade(double time_constant) const {
    const ir::Table target = column(&Segment::laser_on);
    // At a switch the earlier segment holds: the solver ends a step there, and solves it with that segment.
    if (time_constant <= 0) return entry_of(graph_, target, count_below(graph_, meeting_times(), t_));
    const ir::Value settled = entry_of(graph_, target, index_);
    // How far the share is from its target when each segment starts.
    ir::Table gap(segments_.size());
    for (std::size_t k = 1; k < gap.size(); ++k) {
      const double duration = segments_[k].start - segments_[k - 1].start;
      const double decay = ir::fold(ir::Op::exp, {duration / -time_constant}, ir::reading_arithmetic);
      gap[k] = (target[k - 1] - target[k]) + (gap[k - 1] * decay);
    }
    const double first = segments_.front().start;
    const ir::Value elapsed = select(t_ < first, first, t_) - start_;
    return settled + entry_of(graph_, std::move(gap), index_) * exp(elapsed / -time_constant);
  }

 private:
  template <class Field>
  [[nodiscard]] ir::Table column(Field of) const {
    ir::Table values;
    values.reserve(segments_.size());
    for (const Segment& segment : segments_) values.push_back(static_cast<double>(std::invoke(of, segment)));
    return values;
  }

  [[nodiscard]] ir::Table meeting_times() const {
    const ir::Table starts = column(&Segment::start);
    return {starts.begin() + 1, starts.end()};
  }

  template <class Field>
  [[nodiscard]] ir::Value field(Field of) const {
    return entry_of(graph_, column(of), index_);
  }

  /// From the segment's origin.
  [[nodiscard]] ir::Value distance() const {
    const ir::Value elapsed = clamp(t_, segments_.front().start, segments_.back().start) - start_;
    const ir::Value ramp_end = field(&Segment::ramp_end);
    const ir::Value cruising = field(&Segment::top_speed) * (elapsed - 0.5 * ramp_end);
    if (std::ranges::none_of(segments_, [](const Segment& segment) { return segment.acceleration > 0; }))
      return cruising;
    const ir::Value ramping = 0.5 * field(&Segment::acceleration) * square(elapsed);
    const ir::Value braking = field(&Segment::length) - 0.5 * field(&Segment::deceleration) *
                                                            square(field(&Segment::duration) - elapsed);
    return select(elapsed < ramp_end, ramping,
                  select(elapsed >= field(&Segment::braking_start), braking, cruising));
  }

  ir::Graph& graph_;
  const std::vector<Segment>& segments_;
  ir::Value t_;
  ir::Value index_;
  ir::Value start_;
};

Triple cross(const Triple& a, const Triple& b) {
  return {(a[1] * b[2]) - (a[2] * b[1]), (a[2] * b[0]) - (a[0] * b[2]), (a[0] * b[1]) - (a[1] * b[0])};
}

/// Measures along two directions across the axis. A beam along a coordinate axis then costs two squares.
ir::Value squared_distance_from_axis(const Point& offset, const Triple& axis) {
  Triple aside = {};
  aside[static_cast<std::size_t>(
      std::ranges::min_element(axis, {}, [](double part) { return std::abs(part); }) - axis.begin())] = 1;
  Triple across = cross(axis, aside);
  const double length = length_of(across);
  for (double& part : across) part /= length;
  return square(dot(offset, across)) + square(dot(offset, cross(axis, across)));
}

ir::Function read_power(const Toolhead& head, const Outline& outline, ir::Diagnostics& diagnostics) {
  const Group& group = *head.power_function;
  ir::Function power =
      group.reading([&] { return lower_function(group, outline, {}, diagnostics).function; });
  const std::vector<bool> used = ir::used_inputs(power);
  for (std::size_t i = 0; i < used.size(); ++i) {
    if (used[i] && power.inputs[i] != "v1" && power.inputs[i] != "t")
      ir::fail(head.power_place, "laser_power_func is given only the time, as v1, but {} uses {}",
               group.title(), power.inputs[i]);
  }
  return power;
}

}  // namespace

Lowered lower_laser(const Namelist& namelist, const Outline& outline, ir::Diagnostics& diagnostics) {
  namelist.require({"toolhead"});
  const Setting& reference = namelist["toolhead"];
  const Group& group = outline.resolve(GroupKind::toolhead, reference.text, reference.span());
  const Toolhead head = group.reading([&] { return read_toolhead(group, outline); });
  std::vector<Segment> segments;
  ir::Function power_function;
  ir::Diagnostics faults;
  faults.attempt(
      [&] { segments = head.toolpath->reading([&] { return read_toolpath(*head.toolpath, outline); }); });
  if (head.power_function) faults.attempt([&] { power_function = read_power(head, outline, diagnostics); });
  faults.raise();

  Lowered lowered;
  ir::Function& function = lowered.function;
  const ir::Value t = function.add_input("t");
  Point offset = {function.add_input("x"), function.add_input("y"), function.add_input("z")};
  const Motion motion(function.graph, segments, t);
  const Point centre = motion.position();
  for (std::size_t i = 0; i < offset.size(); ++i) offset[i] = offset[i] - centre[i];
  const ir::Value power =
      head.power_function
          ? ir::inline_call(function, power_function, std::vector(power_function.inputs.size(), t))[0]
          : head.power;
  const ir::Value peak = motion.fade(head.time_constant) * power / (std::numbers::pi * head.spread);
  const ir::Value profile = exp(squared_distance_from_axis(offset, head.direction) * (-1 / head.spread));
  for (const double part : head.direction) function.add_output(part * peak * profile);

  lowered.component_names = {"x", "y", "z"};
  if (segments.front().start < segments.back().start)
    lowered.extent = Lowered::Extent{"t", segments.front().start, segments.back().start};
  return lowered;
}

}  // namespace deckfn::frontend::truchas
