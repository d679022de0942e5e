#include "runtime/fields/opendihu/time_loop.h"

#include <utility>

#include "runtime/fields/opendihu/connections.h"

namespace deckfn::opendihu {
namespace {

std::int64_t turns_a_step(const Scheme& scheme) {
  switch (scheme.kind) {
    case Scheme::Kind::block: return 1;
    case Scheme::Kind::strang: return 3;
    default: return std::ssize(scheme.children);
  }
}

/// Strang splitting's third turn is the first term's again.
std::size_t child_at_turn(const Scheme& scheme, std::int64_t turn) {
  return static_cast<std::size_t>(turn % turns_a_step(scheme)) % scheme.children.size();
}

TimeSpan span_at_turn(const Scheme& scheme, const Steps& steps, std::int64_t turn) {
  if (!scheme.stepping) return steps.span;
  const std::int64_t step = turn / turns_a_step(scheme);
  // As in OpenDiHu, this end may differ from the next step's start in the last bit.
  const TimeSpan span = {steps.time(step), steps.time(step) + steps.width()};
  if (scheme.kind != Scheme::Kind::strang || turn % 3 == 1) return span;
  const double middle = span.from + (steps.width() / 2);
  return turn % 3 == 0 ? TimeSpan{span.from, middle} : TimeSpan{middle, span.to};
}

}  // namespace

TimeLoop::TimeLoop(Scheme* root) {
  if (root) enter(*root, std::nullopt);
  settle();
}

void TimeLoop::enter(Scheme& scheme, std::optional<TimeSpan> span) {
  std::optional<Steps> steps;
  if (scheme.block || scheme.stepping) {
    Stepping& stepping = scheme.block ? scheme.block->stepping() : *scheme.stepping;
    steps = stepping.divide(span.value_or(stepping.own_span()));
  } else if (span) {
    steps = Steps{*span, 1};
  }
  frames_.push_back({&scheme, steps, 0, turns_a_step(scheme) * (steps ? steps->count : 1), {}, false});
}

void TimeLoop::finish_turn() {
  Frame& frame = frames_.back();
  if (frame.scheme->is_coupling()) {
    for (const Connection& connection : frame.scheme->connections[child_at_turn(*frame.scheme, frame.turn)])
      transfer(connection);
  }
  ++frame.turn;
}

void TimeLoop::leave() {
  Frame& frame = frames_.back();
  Scheme& scheme = *frame.scheme;
  if (scheme.block || scheme.stepping) frame.stamp = {frame.steps->count, frame.steps->span.to};
  // A file that cannot be written is not tried again.
  if (!std::exchange(frame.has_written, true)) {
    for (Writer& writer : scheme.writers) writer.offer(scheme.written_meshes, frame.stamp);
  }
  const Stamp stamp = frame.stamp;
  frames_.pop_back();
  if (frames_.empty()) return;
  if (frames_.back().stamp.step == 0) frames_.back().stamp = stamp;
  finish_turn();
}

void TimeLoop::settle() {
  while (!frames_.empty()) {
    const Frame frame = frames_.back();
    const Scheme& scheme = *frame.scheme;
    if (frame.turn == frame.turn_count) {
      leave();
    } else if (scheme.block) {
      return;
    } else if (Scheme* child = scheme.children[child_at_turn(scheme, frame.turn)]) {
      enter(*child,
            frame.steps ? std::optional(span_at_turn(scheme, *frame.steps, frame.turn)) : std::nullopt);
    } else {
      finish_turn();
    }
  }
}

double TimeLoop::progress() const {
  double done = frames_.empty() ? 1 : 0;
  double share = 1;
  for (const Frame& frame : frames_) {
    share /= static_cast<double>(frame.turn_count);
    done += share * static_cast<double>(frame.turn);
  }
  return done;
}

void TimeLoop::step(std::vector<ir::Diagnostic>& raised) {
  if (finished()) ir::fail(ir::Fault::argument, "the time loop has finished");
  // A step that failed to enter the next scheme left the loop short of a block.
  settle();
  if (finished()) return;
  const Frame frame = frames_.back();
  Block& block = *frame.scheme->block;
  block.take_step(*frame.steps, frame.turn, raised);
  finish_turn();
  settle();
  last_step_ = {block.number(), frame.turn, frame.steps->time(frame.turn), progress()};
}

}  // namespace deckfn::opendihu
