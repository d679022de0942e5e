#include "runtime/compiler/routine.h"

#include <limits>

#include "ir/optimize.h"
#include "ir/support/fork_guard.h"
#include "ir/support/thread.h"
#include "runtime/core/library.h"

namespace deckfn::runtime {
namespace {

/// Another kernel may have loaded the code meanwhile, so a routine looks for it a few times on its way to
/// compiling: first after this share of that time, and then whenever the time has grown by a factor.
constexpr double first_look = 1.0 / 64;
constexpr double look_factor = 4;
constexpr double never = std::numeric_limits<double>::infinity();

codegen::BatchOutcome run_switching(const void* context, std::size_t count, const void* inputs,
                                    const void* outputs) {
  const Routine& routine = *static_cast<const Routine*>(context);
  if (const auto* compiled = routine.compiled_for(count))
    return compiled->function<codegen::BatchEntry>()(compiled->context.data(), count, inputs, outputs);
  return codegen::tape::run_batch(routine.tape(), routine.externals(), count, inputs, outputs);
}

}  // namespace

Routine::Routine(const codegen::KernelSpec& spec, codegen::Entry entry, const KernelSetting& setting,
                 EngineChoice engine)
    : spec_(spec), entry_(entry), setting_(setting), may_switch_(engine == EngineChoice::automatic) {
  if (engine == EngineChoice::jit) {
    adopt(true);
    return;
  }
  const bool at_once = may_switch_ && !setting.cache.folder().empty();
  if (may_switch_ && !at_once && adopt(false)) return;
  try {
    tape_ = codegen::tape::record(spec, setting.target);
  } catch (const ir::Error&) {
    // The tape loads all its inputs first, so it may be past a limit that compiled code keeps.
    if (!may_switch_) throw;
    adopt(true);
    return;
  }
  externals_ = setting.bindings.find(spec.function.graph.externals());
  if (!may_switch_) return;
  cost_ = estimate();
  next_look_ = cost_.compiling * (at_once ? 1 : first_look);
  until_next_look_ = at_once ? 0 : next_look_;
  if (at_once) try_to_switch();
}

Callable<codegen::BatchEntry> Routine::batch() const {
  if (const Compiled* code = compiled())
    return {code->function<codegen::BatchEntry>(), code->context.data(), {}};
  return {run_switching, this, {}};
}

Routine::Cost Routine::estimate() const {
  const ir::Graph& graph = spec_.function.graph;
  const std::vector<bool> varying = ir::varying_nodes(graph, spec_.varying_inputs());
  const double accesses = static_cast<double>(spec_.function.outputs.size() + tape_.checks.size());
  Cost cost{20, 2 * accesses, 0.4 * (accesses + static_cast<double>(tape_.varying.loads.size()))};
  double size = 0;
  double outlined_size = 8 * accesses;
  for (ir::NodeId id = 0; id < graph.size(); ++id) {
    if (!is_computed(graph[id])) continue;
    const auto instructions = static_cast<double>(codegen::size_of(graph, graph[id], false));
    const double alone = 2 + (0.6 * instructions);
    (varying[id] ? cost.point_alone : cost.call) += alone;
    if (varying[id])
      cost.point_in_block += tape_.width == 1 ? alone : (0.8 + (0.5 * instructions)) / tape_.width;
    size += varying[id] ? instructions : 0;
    outlined_size += static_cast<double>(codegen::size_of(graph, graph[id], true));
  }
  // A batch entry has its varying nodes several times over, until they are too many for that.
  cost.compiling = takes_batches(entry_) ? 10e6 + (0.25e6 * std::min(size, 300.0)) + (60e3 * outlined_size)
                                         : 2e6 + (30e3 * std::min(size, 1200.0)) + (40e3 * outlined_size);
  return cost;
}

const Routine::Compiled* Routine::adopt(bool load) const {
  const std::uint64_t fingerprint = fingerprint_of(spec_, entry_);
  if (!load && !may_be_loaded(fingerprint)) return nullptr;
  codegen::Program program = codegen::make_program(spec_, entry_, setting_.target);
  program.has_frame_pointers = serves_perf();
  SharedCode code =
      find_code(spec_.function.name, fingerprint, program, setting_.target, setting_.cache, load);
  if (!code) return nullptr;
  std::vector<std::uint64_t> context =
      setting_.bindings.context(spec_.function.graph.externals(), std::exchange(program.data.words, {}));
  for (const auto& [word, array] : program.data.arrays)
    context[word] = reinterpret_cast<std::uintptr_t>(array->values().data());
  owned_ = std::make_unique<const Compiled>(
      Compiled{std::move(code), program.entry, std::move(program.data), std::move(context)});
  compiled_.store(owned_.get(), std::memory_order_release);
  return owned_.get();
}

const Routine::Compiled* Routine::try_to_switch() const noexcept {
  const ir::HeldCancellation held;
  const auto no_fork = ir::hold_off_forks();
  const std::unique_lock lock(switching_, std::try_to_lock);
  if (!lock || owned_ || next_look_ == never) return compiled();
  const double spent = next_look_ - until_next_look_.exchange(never, std::memory_order_relaxed);
  next_look_ = never;
  try {
    if (const Compiled* found = adopt(spent >= cost_.compiling)) return found;
    next_look_ = std::min(spent * look_factor, cost_.compiling);
    until_next_look_.store(next_look_ - spent, std::memory_order_relaxed);
  } catch (...) {  // NOLINT(bugprone-empty-catch): the tape gives the same results, and goes on for good
  }
  return nullptr;
}

}  // namespace deckfn::runtime
