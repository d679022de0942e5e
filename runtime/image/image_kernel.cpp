#include "runtime/image/image_kernel.h"

#include <algorithm>
#include <ranges>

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

/// Makes entries callable. Those with the same externals share one binding of them.
class EntryBinder {
 public:
  EntryBinder(const Function& function, const Options& options, Slots slots)
      : function_(function), options_(options), slots_(std::move(slots)) {}

  template <class Pointer>
  Callable<Pointer> bind(const Entry& entry) {
    if (!last_ || entry.externals != last_externals_) {
      std::vector<ir::External> externals;
      for (const std::size_t external : entry.externals) externals.push_back(function_.externals[external]);
      last_ = std::make_shared<const Owners>(slots_, Bindings(externals, options_));
      last_externals_ = entry.externals;
      thread_safe_ = thread_safe_ && last_->second.thread_safe();
    }
    return {reinterpret_cast<Pointer>(slots_.get()[entry.slot]), last_->second.context(), last_};
  }

  [[nodiscard]] bool thread_safe() const { return thread_safe_; }

 private:
  using Owners = std::pair<Slots, Bindings>;

  const Function& function_;
  const Options& options_;
  Slots slots_;
  std::shared_ptr<const Owners> last_;
  Indices last_externals_;
  bool thread_safe_ = true;
};

/// Gives the route its sources, zeros and steps, which have no code yet. Returns each step's form.
std::vector<const Form*> lay_out(Route& route, const Function& function, const Request& request,
                                 const std::vector<Column>& columns) {
  const Signature& signature = function.description.signature;
  std::vector<const Form*> forms;
  std::vector<bool> needed(signature.inputs.size());
  for (const std::size_t input : function.checked_inputs) needed[input] = true;
  for (std::size_t output = 0; output < columns.size(); ++output) {
    const Column& column = columns[output];
    if (column.is_zero) {
      route.zeros.push_back(output);
      continue;
    }
    const Form& form = form_of(function, column.by);
    for (const std::size_t input : form.component_inputs[column.component]) needed[input] = true;
    const auto step = static_cast<std::size_t>(std::ranges::find(forms, &form) - forms.begin());
    if (step == forms.size()) forms.push_back(&form);
    route.steps.resize(forms.size());
    route.steps[step].results.push_back({column.component, output});
  }
  // The checks hold whichever outputs are asked for.
  if (forms.empty() && !function.checks.empty()) forms.push_back(&function.forms.front());
  route.steps.resize(forms.size());
  route.component_count = signature.component_count;
  for (const auto position : resolve_inputs(request, signature, needed))
    route.sources.push_back({position, position && request.inputs[*position].varying});
  return forms;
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
  const std::vector<const Form*> forms = lay_out(route, function, request, columns);
  const std::size_t chosen = choose_code(contents, options);

  auto kernel = std::make_unique<deckfn_kernel>();
  EntryBinder binder(function, options, load());
  for (std::size_t s = 0; s < forms.size(); ++s) {
    const Code& code = forms[s]->code[chosen];
    const Entry& batch = choose_batch(code, inputs_read(function, *forms[s]), route);
    Step& step = route.steps[s];
    step.batch = binder.bind<codegen::BatchEntry>(batch);
    step.point = binder.bind<codegen::PointEntry>(code.point);
    step.uniform.resize(route.sources.size());
    for (const std::size_t input : batch.uniform) step.uniform[input] = true;
    step.first_check = kernel->checks.size();
    for (const std::size_t check : batch.checks) kernel->checks.push_back(function.checks[check]);
  }
  connect(*kernel, std::move(route));
  kernel->inputs = request.inputs;
  kernel->output_count = columns.size();
  kernel->require_finite = options.require_finite;
  kernel->thread_safe = binder.thread_safe();
  kernel->target = codegen::target_named(contents.targets[chosen]);
  kernel->function_name = function.description.signature.name;
  kernel->warnings = DiagnosticList(function.description.diagnostics);
  return kernel;
}

}  // namespace deckfn::runtime::image
