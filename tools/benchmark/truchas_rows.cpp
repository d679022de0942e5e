// A Truchas laser on a raster path, against a C loop written for that one beam.
#include <fmt/core.h>

#include <array>
#include <cmath>

#include "ir/support/files.h"
#include "tools/benchmark/harness.h"

namespace deckfn::bench {
namespace {

constexpr double laser_power = 400;
constexpr double laser_sigma = 0.1;
constexpr double laser_time_const = 0.01;

/// As laser_peer.c declares it.
struct PeerSegment {
  double start = 0;
  std::array<double, 3> origin = {};
  std::array<double, 3> velocity = {};
  double share = 0;
  double target = 0;
};

using LaserLoop = void (*)(std::size_t count, double t, const double* x, const double* y,
                           std::size_t segment_count, const PeerSegment* path, double power, double sigma,
                           double tau, double* out);

struct Raster {
  std::string deck;
  std::vector<PeerSegment> segments;
};

/// Lit passes to and fro over the unit square, with a dark step between them.
Raster make_raster(std::size_t segment_count) {
  constexpr double speed = 4;
  Raster raster;
  std::string commands;
  PeerSegment next;
  for (std::size_t k = 0; k < segment_count; ++k) {
    const bool lit = k % 2 == 0;
    const std::size_t axis = lit ? 0 : 1;
    const double pass = k % 4 == 0 ? 1 : -1;
    std::array<double, 3> move = {};
    move[axis] = lit ? pass : 2 / static_cast<double>(segment_count);
    commands += fmt::format(R"({}["{}", 0], ["moverel", [{}, {}, 0], {}])", k == 0 ? "" : ",\n",
                            lit ? "setflag" : "clrflag", move[0], move[1], speed);
    next.velocity = {};
    next.velocity[axis] = std::copysign(speed, move[axis]);
    next.target = lit ? 1 : 0;
    raster.segments.push_back(next);

    const double duration = std::abs(move[axis]) / speed;
    next.start += duration;
    next.origin[axis] += move[axis];
    next.share = next.target + ((next.share - next.target) * std::exp(-duration / laser_time_const));
  }
  raster.deck = fmt::format(
      "&TOOLPATH name = 'raster', command_string = '[{}]' /\n"
      "&TOOLHEAD name = 'head', toolpath = 'raster', laser_type = 'gaussian', laser_direction = 0, 0, -1\n"
      "  laser_power = {}, laser_sigma = {}, laser_time_const = {} /\n"
      "&VFUNCTION name = 'laser', type = 'toolhead-laser', toolhead = 'head' /\n",
      commands, laser_power, laser_sigma, laser_time_const);
  return raster;
}

Kernel compile_laser(const Run& run, const Raster& raster) {
  return compile(open_text(raster.deck, "raster.inp", options_for(run)), "laser", "t, x[], y[], z[]", "f[3]");
}

void laser_row(Run& run, const Raster& raster) {
  const auto peer = reinterpret_cast<LaserLoop>(
      build_c(run, ir::read_file(DECKFN_BENCHMARK_DIR "/laser_peer.c"), best_c_flags(run), "irradiate"));
  const Kernel kernel = compile_laser(run, raster);
  // Early in a pass in the middle of the square, while the laser is still coming up.
  const double t = raster.segments[raster.segments.size() / 2].start + (2 * laser_time_const);
  const std::array at = {Array::random(batch_size, 1), Array::random(batch_size, 2),
                         Array::random(batch_size, 3)};
  const Array own(3 * batch_size);
  const Array theirs(3 * batch_size);
  const std::array<deckfn_input, 4> inputs = {
      {{&t, 0}, {at[0].data(), 1}, {at[1].data(), 1}, {at[2].data(), 1}}};
  const std::array<deckfn_output, 3> outputs = {
      {{own.data(), 1}, {&own[batch_size], 1}, {&own[2 * batch_size], 1}}};
  const auto times =
      race({[&] {
              ok(deckfn_eval(kernel.get(), batch_size, inputs.data(), inputs.size(), outputs.data(),
                             outputs.size()));
            },
            [&] {
              peer(batch_size, t, at[0].data(), at[1].data(), raster.segments.size(), raster.segments.data(),
                   laser_power, laser_sigma, laser_time_const, theirs.data());
            }});
  const std::string name = fmt::format("a laser on {} segments against compiled C", raster.segments.size());
  require_same_values(own, theirs, name);
  run.report(
      {name, times[1] / times[0], {}, versus(times[0] / batch_size, times[1] / batch_size) + " a point"});
}

void path_growth_row(Run& run, const Raster& longer, const Raster& shorter) {
  const auto times = race({[&] { compile_laser(run, longer); }, [&] { compile_laser(run, shorter); }}, 5);
  run.report({fmt::format("compiling a path of {} segments against {}", longer.segments.size(),
                          shorter.segments.size()),
              times[0] / times[1], at_most(12), versus(times[0], times[1])});
}

const Group laser_group("laser", [](Run& run) {
  const Raster raster = make_raster(100'000);
  laser_row(run, raster);
  path_growth_row(run, raster, make_raster(10'000));
});

}  // namespace
}  // namespace deckfn::bench
