// What the largest of 4C's built-in functions costs to derive and compile.
#include <algorithm>
#include <stdexcept>

#include "tools/benchmark/workloads.h"

namespace deckfn::bench {
namespace {

constexpr const char* largest_force_deck = R"(--MATERIALS
MAT 1 MAT_fluid_weakly_compressible VISCOSITY 0.1 REFDENSITY 1.2 REFPRESSURE 0.5 COMPRCOEFF 0.01
MAT 2 MAT_Struct_StVenantKirchhoff YOUNG 5 NUE 0.3 DENS 1.5
--FUNCT1
WEAKLYCOMPRESSIBLE_ETIENNE_FSI_FLUID_FORCE MAT_FLUID 1 MAT_STRUCT 2
)";

void largest_force(Run& run) {
  const std::vector<Workload> workloads = read_workloads(run);
  const auto ethier = std::ranges::find(workloads, "ethier", &Workload::name);
  if (ethier == workloads.end()) throw std::runtime_error("the workloads have no ethier");
  const auto compiling = [](const Deck& deck, const char* outputs) {
    return [deck, outputs] { static_cast<void>(compile(deck, "FUNCT1", space_time_inputs, outputs)); };
  };
  const Deck force = open_text(largest_force_deck, "force.dat", options_for(run));
  const auto times = race(
      {compiling(ethier->open(options_for(run)), "f"), compiling(force, "f"), compiling(force, "d(t,t)")}, 8);
  run.report({"time to compile 4C's largest force against ethier", times[1] / times[0], at_most(30),
              versus(times[1], times[0])});
  run.report({"  its second time derivative", times[2] / times[0], at_most(30), versus(times[2], times[0])});
}

const Group force_group("force", largest_force);

}  // namespace
}  // namespace deckfn::bench
