#include "frontend/truchas/toolpath.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "frontend/truchas/constants.h"
#include "frontend/truchas/limits.h"
#include "frontend/truchas/path_commands.h"
#include "frontend/truchas/values.h"

namespace deckfn::frontend::truchas {
namespace {

double scale_factor(const Namelist& namelist, std::string_view name) {
  const double factor = namelist.real(name, 1);
  if (factor <= 0) ir::fail(namelist[name].span(), "{} must be above 0, not {}", name, factor);
  return factor;
}

/// Turns commands into segments. The last segment is always the one in which the tool has come to rest.
class PathBuilder {
 public:
  explicit PathBuilder(const Namelist& namelist)
      : time_scale_(scale_factor(namelist, "time_scale_factor")),
        length_scale_(scale_factor(namelist, "coord_scale_factor")) {
    Segment rest{namelist.real("start_time", 0) * time_scale_};
    if (namelist["start_coord"].given()) rest.origin = scaled(namelist.triple("start_coord"));
    if (!is_in_range(rest))
      ir::fail(namelist.group().header, "start_time or start_coord is too large once it is scaled");
    segments_ = {rest, rest};
  }

  void take(const PathCommand& command) {
    if (command.kind == PathCommand::Kind::dwell) {
      finish_segment(command.dwell_time * time_scale_, {});
    } else if (command.kind == PathCommand::Kind::move) {
      move(command);
    } else if ((command.flags & 1U) != 0) {
      segments_.back().laser_on = command.kind == PathCommand::Kind::set_flags;
    }
  }

  std::vector<Segment> segments() && { return std::move(segments_); }

 private:
  static bool is_in_range(const Segment& rest) {
    return std::isfinite(rest.start) &&
           std::ranges::all_of(rest.origin, [](double x) { return std::isfinite(x); });
  }

  [[nodiscard]] Triple scaled(Triple vector) const {
    for (double& part : vector) part *= length_scale_;
    return vector;
  }

  void move(const PathCommand& command) {
    const Triple displacement = scaled(command.displacement);
    const double length = length_of(displacement);
    if (length == 0) return;
    Segment& segment = segments_.back();
    segment.length = length;
    for (std::size_t i = 0; i < displacement.size(); ++i) segment.heading[i] = displacement[i] / length;
    double speed = command.speed * (length_scale_ / time_scale_);
    double ramps = 0;
    if (command.acceleration > 0) {
      const double scale = length_scale_ / (time_scale_ * time_scale_);
      const double a = segment.acceleration = command.acceleration * scale;
      const double b = segment.deceleration = command.deceleration * scale;
      speed = std::min(speed, std::sqrt(2 * length * a * b / (a + b)));
      ramps = ((speed / a) + (speed / b)) / 2;
    }
    if (!std::isfinite(speed + segment.acceleration + segment.deceleration))
      ir::fail(ir::Fault::deck, "this move's speed or acceleration is too large once it is scaled");
    segment.top_speed = speed;
    finish_segment((length / speed) + ramps, displacement);
  }

  void finish_segment(double duration, const Triple& displacement) {
    if (segments_.size() - 2 == limits::path_segments)
      ir::fail(ir::Fault::deck, "the path has more than the limit of {} segments", limits::path_segments);
    Segment& segment = segments_.back();
    segment.duration = duration;
    Segment rest{segment.start + duration, segment.origin, segment.laser_on};
    for (std::size_t i = 0; i < displacement.size(); ++i) rest.origin[i] += displacement[i];
    if (!is_in_range(rest))
      ir::fail(ir::Fault::deck, "the time or position after this command is too large for a double");
    segments_.push_back(rest);
  }

  double time_scale_;
  double length_scale_;
  std::vector<Segment> segments_;
};

}  // namespace

std::vector<Segment> read_toolpath(const Group& group, const Outline& outline) {
  const Namelist namelist(group);
  PathBuilder builder(namelist);
  const auto take = [&](const PathCommand& command) { builder.take(command); };
  if (namelist.has_first_of("command_string", "command_file")) {
    const ir::Span quoted = namelist["command_string"].span();
    const auto locate = [&](std::size_t offset, std::size_t length) {
      return quoted.part(offset_in_quotes(quoted.text(), offset), length);
    };
    read_commands({namelist.text("command_string"), false, locate}, take);
  } else {
    const ir::SourcePtr source =
        ir::read_source(ir::resolve_path(outline.deck_path(), namelist.text("command_file")),
                        namelist["command_file"].span());
    const auto locate = [&](std::size_t offset, std::size_t length) {
      return ir::Span{source, offset, length};
    };
    read_commands({source->text(), true, locate}, take);
  }
  return std::move(builder).segments();
}

}  // namespace deckfn::frontend::truchas
