#include "runtime/fields/opendihu/nodal_function.h"

#include <algorithm>

#include "ir/support/spelling.h"
#include "runtime/core/errors.h"
#include "runtime/core/kernel.h"

namespace deckfn::opendihu {
namespace {

std::vector<ir::Diagnostic> last_diagnostics() {
  std::vector<ir::Diagnostic> copies;
  for (deckfn_diagnostics next = deckfn_last_diagnostics(); *next; ++next) {
    const deckfn_diagnostic& found = **next;
    ir::Diagnostic copy{
        static_cast<ir::Severity>(found.severity), found.message, found.file, found.line, found.column, ""};
    const std::string_view text = found.text;
    copy.excerpt = text.substr(std::min(copy.render().size() + 1, text.size()));
    copies.push_back(std::move(copy));
  }
  return copies;
}

/// Turns the failure of an inner ABI call back into an exception.
void rethrow_failure(deckfn_status status) {
  if (status == DECKFN_OK) return;
  if (status == DECKFN_ERROR_MEMORY) throw std::bad_alloc();
  auto fault = ir::Fault::internal;
  for (const ir::Fault other : {ir::Fault::deck, ir::Fault::argument, ir::Fault::request, ir::Fault::file,
                                ir::Fault::unsupported, ir::Fault::forbidden}) {
    if (runtime::status_of(other) == status) fault = other;
  }
  throw ir::Error(fault, last_diagnostics());
}

bool differentiates_along(std::size_t kind, std::size_t axis) { return ((kind >> axis) & 1U) != 0; }

}  // namespace

NodalFunction::NodalFunction(const deckfn_deck& deck, const std::string& function, const std::string& inputs,
                             const Mesh& mesh, std::size_t components)
    : components_(components), derivatives_(static_cast<std::size_t>(mesh.parts()[0].dofs_per_node())) {
  const auto is_listed = [](const Grid& grid) { return static_cast<bool>(grid.list_positions); };
  if (derivatives_.size() > 1 && std::ranges::any_of(mesh.parts(), is_listed))
    ir::fail(ir::Fault::unsupported,
             "a function cannot drive a Hermite field on a mesh with 'nodePositions'");
  for (std::size_t kind = 0; kind < derivatives_.size(); ++kind) {
    std::vector<std::string> by;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      if (differentiates_along(kind, axis)) by.push_back(derivatives_[0].kernel->inputs[axis].alias);
    }
    const std::string outputs =
        fmt::format("{}[{}]", by.empty() ? "f" : "d(" + ir::join(by) + ")", components);
    deckfn_kernel* kernel = nullptr;
    rethrow_failure(deckfn_compile(&deck, function.c_str(), inputs.c_str(), outputs.c_str(), &kernel));
    derivatives_[kind].kernel.reset(kernel, deckfn_kernel_free);
    const auto& entries = kernel->inputs;
    if (entries.size() != 4 || !entries[0].varying || !entries[1].varying || !entries[2].varying)
      ir::fail(ir::Fault::argument, "the input list {} is not like 'x[], y[], z[], t'", ir::quote(inputs));
  }
  place(mesh);
}

void NodalFunction::place(const Mesh& mesh) {
  for (Derivative& derivative : derivatives_) derivative = {derivative.kernel, {}, {}, {}};
  for (std::size_t local = 0; local < mesh.dofs().size(); ++local) {
    const Mesh::Place place = mesh.place_of(mesh.dofs()[local]);
    const Grid& grid = mesh.parts()[place.part];
    const auto kind = static_cast<std::size_t>(place.kind);
    const Point position = grid.position(place.node);
    Derivative& derivative = derivatives_[kind];
    double scale = 1;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      derivative.positions[axis].push_back(position[axis]);
      if (differentiates_along(kind, axis)) scale *= grid.spacing[axis];
    }
    derivative.dofs.push_back(local);
    derivative.scales.push_back(scale);
  }
}

std::vector<ir::Diagnostic> NodalFunction::evaluate(double time, std::span<double> values) {
  for (const Derivative& derivative : derivatives_) {
    const std::size_t count = derivative.dofs.size();
    if (count == 0) continue;
    results_.resize(count * components_);
    const auto& [x, y, z] = derivative.positions;
    const std::array<deckfn_input, 4> inputs = {{{x.data(), 1}, {y.data(), 1}, {z.data(), 1}, {&time, 0}}};
    std::vector<deckfn_output> outputs;
    for (std::size_t c = 0; c < components_; ++c) outputs.push_back({results_.data() + (c * count), 1});
    if (deckfn_eval(derivative.kernel.get(), count, inputs.data(), inputs.size(), outputs.data(),
                    outputs.size()) != DECKFN_OK)
      return last_diagnostics();
    for (std::size_t i = 0; i < count; ++i) {
      for (std::size_t c = 0; c < components_; ++c)
        values[(derivative.dofs[i] * components_) + c] = derivative.scales[i] * results_[(c * count) + i];
    }
  }
  return {};
}

}  // namespace deckfn::opendihu
