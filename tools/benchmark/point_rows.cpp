// One point or one element a call, as solvers ask.
#include <dlfcn.h>

#include <cfenv>
#include <deckfn/4c.hpp>

#include "placeholders.hpp"
#include "tools/benchmark/series.h"

namespace deckfn::bench {
namespace {

using Contender = std::function<void()>;

/// Calls `evaluate(inputs, outputs)` for each point. A point's components lie side by side.
template <class Evaluate>
Contender point_by_point(const Points& points, const Array& results, const Evaluate& evaluate) {
  return [&points, results, evaluate, width = results.size() / points.count] {
    const double* x = points.x.data();
    const double* y = points.y.data();
    const double* z = points.z.data();
    int failures = 0;
    for (std::size_t i = 0; i < batch_size; ++i) {
      const std::array point = {x[i], y[i], z[i], points.t};
      failures |= evaluate(point.data(), results.data() + (i * width));
    }
    if (failures != 0) throw std::runtime_error("a point failed");
  };
}

Contender through_cursor(const Points& points, const Array& results, const Kernel& kernel) {
  return point_by_point(points, results, [cursor = cursor_of(kernel)](const double* in, double* out) {
    return deckfn_cursor_point(cursor.get(), in, out);
  });
}

Contender through_pointer(const Points& points, const Array& results, deckfn_point_function function,
                          const void* context) {
  return point_by_point(points, results,
                        [=](const double* in, double* out) { return function(context, in, out); });
}

/// As in 4C and Truchas. The inexact flag is set, as it is in any solver.
Contender trapping(Contender contender) {
  return [contender = std::move(contender)] {
    std::feclearexcept(FE_ALL_EXCEPT);
    const volatile double one = 1;
    [[maybe_unused]] const volatile double third = one / 3;
    feenableexcept(FE_INVALID | FE_DIVBYZERO);
    contender();
    fedisableexcept(FE_ALL_EXCEPT);
  };
}

/// Calls `evaluate`, which is as deckfn_eval, for `step` points at a time. A point's components lie side by
/// side if `step` is 1, and else as in Workload::Loop.
template <std::size_t step, class Evaluate>
Contender in_small_batches(const Points& points, const Array& results, const Evaluate& evaluate) {
  const std::size_t width = results.size() / points.count;
  return [&points, results, evaluate, width,
          outputs = std::vector<deckfn_output>(width, {nullptr, 1})]() mutable {
    std::array<deckfn_input, 4> inputs = {{{nullptr, 1}, {nullptr, 1}, {nullptr, 1}, {&points.t, 0}}};
    const std::array coordinates = {points.x.data(), points.y.data(), points.z.data()};
    int failures = 0;
    for (std::size_t first = 0; first < batch_size; first += step) {
      inputs[0].data = coordinates[0] + first;
      inputs[1].data = coordinates[1] + first;
      inputs[2].data = coordinates[2] + first;
      for (std::size_t k = 0; k < width; ++k)
        outputs[k].data = results.data() + (step == 1 ? (first * width) + k : (k * batch_size) + first);
      failures |= evaluate(step, inputs.data(), inputs.size(), outputs.data(), width);
    }
    if (failures != 0) throw std::runtime_error("a batch failed");
  };
}

void one_point(Run& run) {
  const Points points;
  Series raw("the point function against gcc -O2 with libm", at_least(1));
  Series guarded("one point through a cursor, with traps on, against the same", at_least(1.3));
  Series checked("time of deckfn_eval of one point against the point function", at_most(1.7));
  for (const Workload& workload : read_workloads(run)) {
    const std::array out = {results_of(workload), results_of(workload), results_of(workload),
                            results_of(workload)};
    const Kernel kernel = compile(workload.open(options_for(run)), "FUNCT1", space_time_inputs);
    deckfn_point_function own = nullptr;
    const void* context = nullptr;
    ok(deckfn_kernel_point_function(kernel.get(), &own, &context));
    const auto peer =
        reinterpret_cast<deckfn_point_function>(build_c(run, workload.c_point(), "-O2", "point"));
    const auto times = race(
        {through_pointer(points, out[0], peer, nullptr), through_pointer(points, out[1], own, context),
         trapping(through_cursor(points, out[2], kernel)),
         in_small_batches<1>(points, out[3],
                             [handle = kernel.get()](auto... rest) { return deckfn_eval(handle, rest...); })},
        30);
    require_same_values(out[1], out[0], workload.name + " at one point");
    require_same_values(out[2], out[1], workload.name + " through a cursor", 0);
    require_same_values(out[3], out[1], workload.name + " in batches of one", 0);
    raw.add(workload, times[1], times[0]);
    guarded.add(workload, times[2], times[0]);
    checked.add(workload, times[3], times[1]);
  }
  raw.report(run);
  guarded.report(run);
  checked.report(run);
}

void few_points(Run& run) {
  const Points points;
  Series element("8 points a call through a cursor against muparser", at_least(20));
  Series blocks("the tape against muparser, 4,096 points a call", at_least(8));
  Series single("the tape against muparser, one point through a cursor", at_least(0.8));
  for (const Workload& workload : read_workloads(run)) {
    const std::array out = {results_of(workload), results_of(workload), results_of(workload),
                            results_of(workload)};
    const Cursor cursor = cursor_of(compile(workload.open(options_for(run)), "FUNCT1", space_time_inputs));
    const Kernel taped = compile(workload.open(options_for(run, "tape")), "FUNCT1", space_time_inputs);
    Muparser muparser(workload);
    const auto times = race({[&] { muparser.evaluate(points, out[0]); },
                             through_cursor(points, out[1], taped), points.evaluating(taped, out[2]),
                             in_small_batches<8>(points, out[3],
                                                 [handle = cursor.get()](auto... rest) {
                                                   return deckfn_cursor_eval(handle, rest...);
                                                 })},
                            30);
    require_same_values(out[2], out[0], workload.name + " on the tape");
    require_same_values(out[3], out[2], workload.name + " in small batches", 0);
    require_same_values(out[1].last(1), out[2].last(1), workload.name + " at one point on the tape", 0);
    single.add(workload, times[1], times[0]);
    blocks.add(workload, times[2], times[0]);
    element.add(workload, times[3], times[0]);
  }
  element.report(run);
  blocks.report(run);
  single.report(run);
}

/// Every way of calling in one race, for the picture in docs/performance.md.
void ways_of_calling(Run& run) {
  const Points points;
  const std::array names = {
      "C at -O2, a point a call",        "tape, a point a call",     "cursor, a point a call",
      "cursor, 8 points a call",         "cursor, 64 points a call", "tape, 4096 points a call",
      "C with -ffast-math, 4096 points", "deckfn_eval, 4096 points", "sampler, 4096 points"};
  std::array<std::vector<double>, names.size() + 1> seconds;
  for (const Workload& workload : read_workloads(run)) {
    const Array out = results_of(workload);
    const Kernel kernel = compile(workload.open(options_for(run)), "FUNCT1", space_time_inputs);
    const Kernel taped = compile(workload.open(options_for(run, "tape")), "FUNCT1", space_time_inputs);
    const auto in_c =
        reinterpret_cast<deckfn_point_function>(build_c(run, workload.c_point(), "-O2", "point"));
    const auto few = [cursor = cursor_of(kernel)](auto... rest) {
      return deckfn_cursor_eval(cursor.get(), rest...);
    };
    Muparser muparser(workload);
    std::vector<double> times = race(
        {[&] { muparser.evaluate(points, out); }, through_pointer(points, out, in_c, nullptr),
         through_cursor(points, out, taped), through_cursor(points, out, kernel),
         in_small_batches<8>(points, out, few), in_small_batches<64>(points, out, few),
         points.evaluating(taped, out), points.in_c(run, workload, "", out), points.evaluating(kernel, out),
         Sampling(kernel, points, out), points.in_c(run, workload, without_sincos, out)},
        20);
    times[7] = std::min(times[7], times.back());
    for (std::size_t way = 0; way < seconds.size(); ++way) seconds[way].push_back(times[way] / batch_size);
  }
  const double peer = geometric_mean(seconds[0]);
  for (std::size_t way = 0; way < names.size(); ++way) {
    const double own = geometric_mean(seconds[way + 1]);
    run.report({names[way], peer / own, {}, versus(own, peer) + " a point in muparser"});
  }
}

void fourc_adapter(Run& run) {
  const Points points;
  Series series("time of the 4C adapter, with traps on, against a cursor", at_most(2));
  for (const Workload& workload : read_workloads(run)) {
    const std::array out = {results_of(workload), results_of(workload)};
    auto manager = stand_in::manager_of<stand_in::SpaceTime>();
    fourc::replace_functions(manager,
                             deckfn::Deck::open_memory(workload.deck_text(), "a.dat", {.cpu = run.cpu}));
    // As 4C calls: through the interface, one component after another.
    const auto* volatile hidden = &manager.function_by_id<stand_in::SpaceTime::Interface>(1);
    const auto by_component = [function = hidden, count = workload.components.size()](const double* in,
                                                                                      double* values) {
      for (std::size_t k = 0; k < count; ++k) values[k] = function->evaluate({in, 3}, in[3], k);
      return 0;
    };
    const Kernel kernel = compile(workload.open(options_for(run)), "FUNCT1", space_time_inputs);
    const auto times = race({trapping(point_by_point(points, out[0], by_component)),
                             trapping(through_cursor(points, out[1], kernel))},
                            30);
    require_same_values(out[0], out[1], workload.name + " through the adapter", 0);
    series.add(workload, times[0], times[1]);
  }
  series.report(run);
}

void truchas_symbol(Run& run) {
  using Symbol = double (*)(const double* v, const double* p);
  const std::string path = run.scratch + "cubic.so";
  write_image(open_text("&FUNCTION name='k', type='polynomial', poly_coefficients=15.2, 0.013, -2.1e-6, "
                        "4e-10, poly_exponents(1,:)=0,1,2,3 /",
                        "cubic.inp", options_for(run)),
              path, "T");
  void* library = dlopen(path.c_str(), RTLD_NOW);
  const auto own = reinterpret_cast<Symbol>(library ? dlsym(library, "function_k") : nullptr);
  if (!own) throw std::runtime_error(dlerror());
  const auto peer =
      reinterpret_cast<Symbol>(build_c(run,
                                       "double k(const double* v, const double* p) { return 15.2 + v[0] * "
                                       "(0.013 + v[0] * (-2.1e-6 + v[0] * 4e-10)); }",
                                       "-O2", "k"));
  const Array temperatures = Array::random(batch_size, 1, 300, 1500);
  const std::array out = {Array(), Array()};
  const auto calling = [&](Symbol symbol, const Array& results) {
    return trapping([symbol, in = temperatures.data(), values = results.data()] {
      for (std::size_t i = 0; i < batch_size; ++i) values[i] = symbol(in + i, nullptr);
    });
  };
  const auto times = race({calling(own, out[0]), calling(peer, out[1])});
  require_same_values(out[0], out[1], "the cubic");
  run.report({"time of a Truchas symbol for a cubic, with traps on, against C", times[0] / times[1],
              at_most(3.5), versus(times[0] / batch_size, times[1] / batch_size) + " a point"});
}

const Group point_group("point", one_point);
const Group element_group("element", few_points);
const Group ways_group("ways", ways_of_calling);
const Group adapter_group("adapter", fourc_adapter);
const Group symbol_group("symbol", truchas_symbol);

}  // namespace
}  // namespace deckfn::bench
