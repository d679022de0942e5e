#include <deckfn_fields.h>
#include <fmt/core.h>

#include "tools/benchmark/harness.h"

namespace deckfn::bench {
namespace {

constexpr const char* sine_callback = R"(
import numpy as np

def callback(n_dofs, n_nodes, step, time, values, dofs, argument):
    for local in range(len(values)):
        values[local] = np.sin(2 * np.pi * (dofs[local] / n_nodes[0] - time))
)";

constexpr const char* gaussian_callback = R"(
import numpy as np
import scipy.stats

def callback(n_dofs, n_nodes, step, time, values, dofs, argument):
    for local in range(len(values)):
        dof = dofs[local]
        column = dof % n_nodes[0]
        row = int(dof / n_nodes[0])
        peak = np.array((2, 4))
        distance = np.linalg.norm(np.array((column, row)) - peak)
        values[local] = scipy.stats.norm.pdf(distance)
)";

constexpr std::size_t nodes_a_row = 1000;

/// A field on a plate with rows of 1,000 nodes, so that a narrow plate is the start of a wide one.
class Plate {
 public:
  Plate(const Run& run, const char* callback, const char* engine, std::size_t rows)
      : dofs_(rows * nodes_a_row) {
    const std::string path = run.scratch + "plate.py";
    write_text(path,
               fmt::format("{}\nconfig = dict(PrescribedValues=dict(nElements=[{}, {}], numberTimeSteps=1, "
                           "fieldVariables1=[dict(callback=callback)]))\n",
                           callback, nodes_a_row - 1, rows - 1));
    deckfn_fields_setup* setup = nullptr;
    ok(deckfn_fields_setup_create(&setup));
    const std::shared_ptr<deckfn_fields_setup> setup_owner(setup, deckfn_fields_setup_free);
    ok(deckfn_fields_setup_set_engine(setup, engine));
    deckfn_fields* fields = nullptr;
    ok(deckfn_fields_open(path.c_str(), setup, options_for(run).get(), &fields));
    fields_.reset(fields, deckfn_fields_close);
    step();
  }

  void step() const { ok(deckfn_fields_advance(fields_.get(), 0, 0.3, 0.4)); }

  [[nodiscard]] std::span<const double> values() const {
    const deckfn_field_info* field = nullptr;
    ok(deckfn_fields_describe_field(fields_.get(), 0, &field));
    return {field->values, dofs_};
  }

 private:
  std::size_t dofs_;
  std::shared_ptr<deckfn_fields> fields_;
};

/// Whole steps, with all that deckfn does in each besides the kernel.
void compare_engines(Run& run, const char* name, const char* callback, std::size_t python_rows,
                     double target) {
  constexpr std::size_t compiled_rows = 1000;
  const Plate compiled(run, callback, "native", compiled_rows);
  const Plate python(run, callback, "python", python_rows);
  require_same_values(compiled.values().first(python.values().size()), python.values(), name);
  const std::vector<double> seconds = race({[&] { compiled.step(); }, [&] { python.step(); }}, 10);
  const double own = seconds[0] / static_cast<double>(compiled.values().size());
  const double peer = seconds[1] / static_cast<double>(python.values().size());
  run.report({fmt::format("OpenDiHu callback, {}: speed-up over CPython", name), peer / own, at_least(target),
              versus(own, peer) + " a dof"});
}

const Group opendihu_group("opendihu", [](Run& run) {
  compare_engines(run, "sine wave", sine_callback, 50, 100);
  compare_engines(run, "Gaussian", gaussian_callback, 2, 1000);
});

}  // namespace
}  // namespace deckfn::bench
