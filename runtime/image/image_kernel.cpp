#include "runtime/image/image_kernel.h"

#include <algorithm>
#include <map>
#include <ranges>
#include <set>

#include "ir/support/spelling.h"
#include "runtime/core/binding.h"
#include "runtime/image/route.h"

namespace deckfn::runtime::image {
namespace {

/// The place, among the file's instruction sets, of the one to run.
std::size_t choose_code(const Contents& contents, const Options& options) {
  const codegen::Target& wanted = runnable_target(options);
  for (const codegen::Target& target : codegen::targets | std::views::reverse) {
    if (options.target ? &target != &wanted : !ir::cpu_has(target.needs)) continue;
    const auto found = std::ranges::find(contents.targets, target.name);
    if (found != contents.targets.end()) return static_cast<std::size_t>(found - contents.targets.begin());
  }
  ir::fail(ir::Fault::unsupported,
           "the file has code only for {0}, but {1} {2}; emit it again with --cpu {2}",
           ir::printable(ir::join(contents.targets)),
           options.target ? "the options ask for" : "this CPU's best is", wanted.name);
}

/// Of the entries that can serve the route, the one that computes most only once a call.
const Entry& choose_batch(const Code& code, const std::vector<bool>& read, const Route& route) {
  const Entry* best = &code.batches.front();
  for (const Entry& entry : code.batches) {
    const bool serves = std::ranges::none_of(
        entry.uniform, [&](std::size_t input) { return read[input] && route.sources[input].varying; });
    if (serves && entry.uniform.size() > best->uniform.size()) best = &entry;
  }
  return *best;
}

/// Makes entries callable.
class EntryBinder {
 public:
  /// `used` are all the entries to come, whose externals are bound once.
  EntryBinder(const Contents& contents, const Function& function, std::span<const Entry* const> used,
              const Options& options, Slots slots)
      : function_(function), has_contexts_(contents.version >= 2), slots_(std::move(slots)) {
    std::set<std::size_t> all;
    for (const Entry* entry : used) all.insert(entry->externals.begin(), entry->externals.end());
    bindings_ = std::make_shared<const Bindings>(externals_of(all), options);
  }

  template <class Pointer>
  [[nodiscard]] Callable<Pointer> bind(const Entry& entry) const {
    void* const* slot = slots_.get() + (entry.slot * (has_contexts_ ? 2 : 1));
    const std::span words(has_contexts_ ? static_cast<const std::uint64_t*>(slot[1]) : nullptr,
                          entry.context_words);
    const auto owner = std::make_shared<
        const std::tuple<std::vector<std::uint64_t>, Slots, std::shared_ptr<const Bindings>>>(
        bindings_->context(externals_of(entry.externals), words), slots_, bindings_);
    return {reinterpret_cast<Pointer>(slot[0]), std::get<0>(*owner).data(), owner};
  }

  [[nodiscard]] bool thread_safe() const { return bindings_->thread_safe(); }
  [[nodiscard]] const std::vector<ir::Diagnostic>& warnings() const { return bindings_->warnings(); }

 private:
  [[nodiscard]] std::vector<ir::External> externals_of(const auto& places) const {
    std::vector<ir::External> externals;
    for (const std::size_t place : places) externals.push_back(function_.externals[place]);
    return externals;
  }

  const Function& function_;
  bool has_contexts_;
  Slots slots_;
  std::shared_ptr<const Bindings> bindings_;
};

/// A routine that a request runs: the forms that it computes, and their code.
struct Chosen {
  Indices forms;
  const std::vector<Code>* code;
};

/// Takes a joint form for two or more of the wanted ones, unless most of its work would be thrown away.
std::vector<Chosen> choose_routines(const Function& function, std::set<std::size_t> wanted) {
  std::vector<Chosen> chosen;
  for (bool found = true; found;) {
    const auto gain = [&](const JointForm& joint) {
      const auto served =
          std::ranges::count_if(joint.forms, [&](std::size_t form) { return wanted.contains(form); });
      return std::pair(2 * served >= std::ssize(joint.forms) ? served : 0, -std::ssize(joint.forms));
    };
    const auto best = std::ranges::max_element(function.joint_forms, {}, gain);
    found = best != function.joint_forms.end() && gain(*best).first >= 2;
    if (!found) continue;
    chosen.push_back({best->forms, &best->code});
    for (const std::size_t form : best->forms) wanted.erase(form);
  }
  for (const std::size_t form : wanted) chosen.push_back({{form}, &function.forms[form].code});
  return chosen;
}

/// Gives the route its sources, zeros and steps, which have no code yet. Returns each step's routine.
std::vector<Chosen> lay_out(Route& route, const Function& function, const Request& request,
                            const std::vector<Column>& columns) {
  const Signature& signature = function.description.signature;
  const auto place_of = [&](const Column& column) {
    return static_cast<std::size_t>(&form_of(function, column.by) - function.forms.data());
  };
  std::set<std::size_t> wanted;
  for (const Column& column : columns) {
    if (!column.is_zero) wanted.insert(place_of(column));
  }
  // The checks hold whichever outputs are asked for.
  if (wanted.empty() && !function.checks.empty()) wanted.insert(0);
  std::vector<Chosen> routines = choose_routines(function, wanted);

  std::map<std::size_t, std::pair<Step*, std::size_t>> first_component;
  route.steps.resize(routines.size());
  for (std::size_t s = 0; s < routines.size(); ++s) {
    for (const std::size_t form : routines[s].forms) {
      first_component.try_emplace(form, &route.steps[s], route.steps[s].component_count);
      route.steps[s].component_count += signature.component_count;
    }
  }
  std::vector<bool> needed = inputs_read(function, {});
  for (std::size_t output = 0; output < columns.size(); ++output) {
    const Column& column = columns[output];
    if (column.is_zero) {
      route.zeros.push_back(output);
      continue;
    }
    const std::size_t form = place_of(column);
    for (const std::size_t input : function.forms[form].component_inputs[column.component])
      needed[input] = true;
    const auto [step, first] = first_component.at(form);
    step->results.push_back({first + column.component, output});
  }
  for (const auto position : resolve_inputs(request, signature, needed))
    route.sources.push_back({position, position && request.inputs[*position].varying});
  return routines;
}

}  // namespace

const Form& form_of(const Function& function, const Indices& by) {
  const Signature& signature = function.description.signature;
  const auto form = std::ranges::find(function.forms, by, &Form::by);
  if (form != function.forms.end() && form->refusal.empty()) return *form;
  if (form != function.forms.end()) ir::fail(ir::Fault::unsupported, "{}", ir::printable(form->refusal));
  std::vector<std::string> names;
  for (const std::size_t input : by) names.push_back(signature.inputs[input]);
  ir::fail(ir::Fault::request,
           "the derivative d({1}) of {0} was not emitted; add --derivative {1} to 'deckfn emit'",
           ir::printable(signature.name), ir::printable(ir::join(names, ",")));
}

std::unique_ptr<deckfn_kernel> make_kernel(const Contents& contents, const Function& function,
                                           const Request& request, const Options& options,
                                           const std::function<Slots()>& load) {
  const std::vector<Column> columns = resolve_outputs(request, function.description.signature);
  Route route;
  const std::vector<Chosen> routines = lay_out(route, function, request, columns);
  const std::size_t chosen = choose_code(contents, options);
  std::vector<const Entry*> entries;
  for (const Chosen& routine : routines) {
    const Code& code = (*routine.code)[chosen];
    entries.insert(entries.end(),
                   {&choose_batch(code, inputs_read(function, routine.forms), route), &code.point});
  }

  auto kernel = std::make_unique<deckfn_kernel>();
  const EntryBinder binder(contents, function, entries, options, load());
  for (std::size_t s = 0; s < routines.size(); ++s) {
    const Entry& batch = *entries[2 * s];
    Step& step = route.steps[s];
    step.batch = binder.bind<codegen::BatchEntry>(batch);
    step.point = binder.bind<codegen::PointEntry>(*entries[(2 * s) + 1]);
    step.uniform.resize(route.sources.size());
    for (const std::size_t input : batch.uniform) step.uniform[input] = true;
    step.first_check = kernel->checks.size();
    for (const std::size_t check : batch.checks) kernel->checks.push_back(function.checks[check]);
  }
  connect(*kernel, std::move(route));
  kernel->inputs = request.inputs;
  kernel->input_count = request.inputs.size();
  kernel->output_count = columns.size();
  kernel->require_finite = options.require_finite;
  kernel->thread_safe = binder.thread_safe();
  kernel->target = codegen::target_named(contents.targets[chosen]);
  kernel->function_name = function.description.signature.name;
  kernel->warnings = DiagnosticList(function.description.diagnostics);
  kernel->warnings.add(binder.warnings());
  return kernel;
}

}  // namespace deckfn::runtime::image
