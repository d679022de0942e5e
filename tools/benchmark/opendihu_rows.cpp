#include <deckfn_fields.h>
#include <fmt/core.h>

#include <algorithm>

#include "tools/benchmark/harness.h"

namespace deckfn::bench {
namespace {

struct Callback {
  const char* name;
  const char* body;
};

constexpr Callback fibre_wave = {"a wave along a fibre", R"(
    for l in range(len(values)):
        s = abs(dofs[l] - n[0] / 2) / n[0]
        values[l] = 0.1 * math.sin(2 * math.pi * (t + 0.2 * s + 0.01 * fibre)) ** 2
)"};
constexpr Callback triple_loop = {"a z, y, x loop", R"(
    for z in range(n[2]):
        for y in range(n[1]):
            for x in range(n[0]):
                values[(z * n[1] + y) * n[0] + x] = math.sin(0.1 * z + t) * x * y
)"};
constexpr Callback numpy_wave = {"a wave with NumPy", R"(
    for l in range(len(values)):
        values[l] = np.sin(2 * np.pi * (dofs[l] / n[0] - t))
)"};
constexpr Callback constant = {"a constant", R"(
    for l in range(len(values)):
        values[l] = 1.0
)"};

/// Calls the callback as OpenDiHu does, with new lists for each call. The field gets the last of them.
constexpr const char* solver_in_python = R"(
import types
package = sys.modules.setdefault("deckfn", types.ModuleType("deckfn"))
package.__path__, package._library_path = ["{package}"], lambda: ""
from deckfn.opendihu import compiled
called = compiled(callback) if {decorated} else callback
nodes = [count + 1 for count in {elements}]
size = math.prod(nodes)
all_dofs, state = [list(range(size)) for _ in range({fibres})], memoryview(bytes(8 * size)).cast("d")
def solver(n_dofs, n, step, t, field, unused, argument):
    for k in range({steps}):
        for fibre, dofs in enumerate(all_dofs):
            values = state.tolist()
            called(size, nodes.copy(), 0, k / {steps}, values, dofs, fibre)
    field[:] = values
config = dict(PrescribedValues=dict(nElements={elements}, numberTimeSteps=1, fieldVariables1=[dict(callback=solver)]))
)";

constexpr const char* instances = R"(
block = dict(nElements={elements}, numberTimeSteps=1, fieldVariables1=[dict(callback=callback)])
instances = [dict(PrescribedValues=dict(block, additionalArgument=fibre)) for fibre in range({fibres})]
term = dict(MultipleInstances=dict(nInstances={fibres}, instances=instances))
config = dict(Coupling=dict(numberTimeSteps={steps}, Term1=term, Term2={{}}))
)";

struct Problem {
  Callback callback;
  std::string elements;
  int fibres = 1;
  int steps = 1;
  bool through_decorator = false;
};

class Script {
 public:
  Script(const Run& run, const Problem& problem, bool compiled) {
    // A name of its own, so that each run reads its source anew.
    static int scripts = 0;
    const std::string path = fmt::format("{}settings{}.py", run.scratch, ++scripts);
    write_text(
        path, fmt::format(
                  "import math\nimport numpy as np\ndef callback(n_dofs, n, step, t, values, dofs, fibre):{}",
                  problem.callback.body) +
                  fmt::format(fmt::runtime(problem.through_decorator ? solver_in_python : instances),
                              fmt::arg("package", DECKFN_PYTHON_PACKAGE),
                              fmt::arg("decorated", compiled ? "True" : "False"),
                              fmt::arg("elements", problem.elements), fmt::arg("fibres", problem.fibres),
                              fmt::arg("steps", problem.steps)));
    deckfn_fields_setup* setup = nullptr;
    ok(deckfn_fields_setup_create(&setup));
    const std::shared_ptr<deckfn_fields_setup> setup_owner(setup, deckfn_fields_setup_free);
    ok(deckfn_fields_setup_set_engine(setup, compiled && !problem.through_decorator ? "auto" : "python"));
    deckfn_fields* fields = nullptr;
    ok(deckfn_fields_open(path.c_str(), setup, options_for(run, "auto").get(), &fields));
    fields_.reset(fields, deckfn_fields_close);
  }

  void step() const { ok(deckfn_fields_advance(fields_.get(), 0, 0.3, 0.4)); }

  void run_to_end() const {
    while (deckfn_fields_finished(fields_.get()) == 0) ok(deckfn_fields_step(fields_.get(), nullptr));
  }

  [[nodiscard]] std::vector<double> last_values() const {
    const deckfn_field_info* field = nullptr;
    ok(deckfn_fields_describe_field(fields_.get(), deckfn_fields_field_count(fields_.get()) - 1, &field));
    const deckfn_block_info* block = nullptr;
    ok(deckfn_fields_describe_block(fields_.get(), field->block, &block));
    return {field->values, field->values + block->dof_count};
  }

 private:
  std::shared_ptr<deckfn_fields> fields_;
};

const char* way_of(bool through_decorator) { return through_decorator ? "the decorator" : "deckfn run"; }

/// From the script's text to its last step. CPython has started before.
void whole_run(Run& run, const char* name, const Problem& problem) {
  std::array<std::vector<double>, 2> values;
  const auto contender = [&](bool compiled) {
    return [&, compiled] {
      const Script script(run, problem, compiled);
      script.run_to_end();
      values[compiled ? 0 : 1] = script.last_values();
    };
  };
  const std::vector<double> seconds = race({contender(true), contender(false)}, 2);
  require_same_values(values[0], values[1], name);
  run.report(
      {fmt::format("OpenDiHu, {}, {}: a whole run against CPython", name, way_of(problem.through_decorator)),
       seconds[1] / seconds[0], at_least(2), versus(seconds[0], seconds[1])});
}

std::vector<double> step_seconds(const Run& run, const Problem& problem, int warm_steps, int rounds) {
  const Script own(run, problem, true);
  const Script peer(run, problem, false);
  for (int step = 0; step < warm_steps; ++step) own.step();
  const std::vector<double> seconds = race({[&] { own.step(); }, [&] { peer.step(); }}, rounds);
  require_same_values(own.last_values(), peer.last_values(), problem.callback.name);
  return seconds;
}

void worst_step(Run& run, bool through_decorator) {
  Row worst{fmt::format("OpenDiHu, {}: a step on 10 to 1000 dofs against CPython, at worst",
                        way_of(through_decorator)),
            1e9, at_least(0.9), ""};
  for (const Callback& callback : {fibre_wave, numpy_wave, constant}) {
    for (const int dofs : {10, 20, 40, 100, 300, 1000}) {
      const int calls = through_decorator ? 200 : 1;
      const std::vector<double> seconds = step_seconds(
          run, {callback, fmt::format("[{}]", dofs - 1), 1, calls, through_decorator}, 1000 / calls, 15);
      if (seconds[1] / seconds[0] >= worst.ratio) continue;
      worst.ratio = seconds[1] / seconds[0];
      worst.detail = fmt::format("{} on {} dofs, {}", callback.name, dofs,
                                 versus(seconds[0] / calls, seconds[1] / calls));
    }
  }
  run.report(worst);
}

const Group opendihu_group("opendihu", [](Run& run) {
  for (const bool through_decorator : {false, true}) {
    worst_step(run, through_decorator);
    whole_run(run, "25 fibres of 101 dofs", {fibre_wave, "[100]", 25, 400, through_decorator});
    whole_run(run, "a z, y, x loop over 5239 dofs", {triple_loop, "[12, 12, 30]", 1, 200, through_decorator});
  }
  const std::vector<double> seconds = step_seconds(run, {numpy_wave, "[999, 999]"}, 30, 2);
  run.report({"OpenDiHu, deckfn run: a step on a million dofs against CPython", seconds[1] / seconds[0],
              at_least(100), versus(seconds[0], seconds[1])});
});

}  // namespace
}  // namespace deckfn::bench
