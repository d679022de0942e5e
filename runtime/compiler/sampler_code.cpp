#include "runtime/compiler/sampler_code.h"

#include <algorithm>
#include <limits>

#include "codegen/plan.h"
#include "ir/hoist.h"
#include "ir/optimize.h"

namespace deckfn::runtime {
namespace {

// Times are in vector instructions, of which a core runs one or two a cycle. They are not this machine's, so
// that a sampler takes the same memory on each.

/// For each double that is read or written, among so many bytes: within a core's second-level cache, within
/// its share of the third, or else in memory.
double time_to_access(double bytes) {
  if (bytes <= 512 << 10) return 0.5;
  return bytes <= 4 << 20 ? 1.5 : 3;
}

/// A core computes while it waits for memory, but this share of the shorter time shows all the same.
constexpr double unhidden_share = 0.5;

/// A sampler may always keep as many values a point as the kernel has arrays, or this many.
constexpr std::size_t few_columns = 32;
/// Any more must stay within both of these.
constexpr std::size_t most_columns = 1024;
constexpr double most_bytes = 256 << 20;

/// Whether its algorithm has a division or a square root, which take a lane at a time.
bool uses_divider(ir::Op op) {
  using enum ir::Op;
  constexpr std::array dividing = {div,  sqrt, fmod, tan,   asin,  acos,  atan, atan2,
                                   sinh, cosh, tanh, asinh, acosh, atanh, erfc, hypot};
  return std::ranges::find(dividing, op) != dividing.end();
}

unsigned time_to_compute(const ir::Graph& graph, const ir::Node& node, unsigned width) {
  if (node.op == ir::Op::result) return 40 * width;
  // It becomes a few multiplications.
  if (node.op == ir::Op::div && graph.constant_value(node.operand[1])) return 3;
  return static_cast<unsigned>(codegen::size_of(graph, node, false)) +
         (uses_divider(node.op) ? 3 * width : 0);
}

void describe_part(deckfn_kernel& part, const deckfn_kernel& whole, const ir::Function& function,
                   Callable<codegen::BatchEntry> batch) {
  part.batch = std::move(batch);
  part.inputs = whole.inputs;
  part.inputs.resize(function.inputs.size(), {"", "", true});
  part.input_count = function.inputs.size();
  part.output_count = function.outputs.size();
  part.thread_safe = whole.thread_safe;
  part.function_name = whole.function_name;
  for (const ir::Check& check : function.checks) part.checks.push_back({check.message, check.place});
}

void describe_step(SamplerCode& code, const deckfn_kernel& whole, const codegen::KernelSpec& spec,
                   Callable<codegen::BatchEntry> batch) {
  describe_part(code.each_step, whole, spec.function, std::move(batch));
  code.each_step.require_finite = whole.require_finite;
  const std::vector<bool> varies = ir::varying_nodes(spec.function.graph, spec.varying);
  const bool fails_by_point =
      whole.require_finite ||
      std::ranges::any_of(spec.function.checks, [&](const ir::Check& check) { return varies[check.holds]; });
  code.needs_input = fails_by_point ? spec.varying : ir::used_inputs(spec.function);
}

std::vector<bool> with_columns_varying(std::vector<bool> varying, const ir::Function& inner) {
  varying.resize(inner.inputs.size(), true);
  return varying;
}

}  // namespace

struct SamplerRoutines::Parts {
  Parts(ir::Hoisted halves, const deckfn_kernel& kernel, const std::vector<bool>& varying,
        const KernelSetting& setting)
      : outer_spec{std::move(halves.outer), varying},
        inner_spec{halves.inner, with_columns_varying(varying, halves.inner)},
        // It runs once, which seldom pays for compiling.
        outer(outer_spec, codegen::Entry::batch, setting,
              setting.engine == EngineChoice::jit ? EngineChoice::automatic : setting.engine),
        inner(inner_spec, codegen::Entry::batch, setting, setting.engine) {
    describe_part(code.once, kernel, outer_spec.function, outer.batch());
    describe_step(code, kernel, inner_spec, inner.batch());
  }

  codegen::KernelSpec outer_spec;
  codegen::KernelSpec inner_spec;
  Routine outer;
  Routine inner;
  SamplerCode code;
};

SamplerRoutines::SamplerRoutines(const deckfn_kernel& kernel, const codegen::KernelSpec& spec,
                                 const KernelSetting& setting)
    : kernel_(kernel),
      spec_(spec),
      setting_(setting),
      cuts_(ir::cheap_cuts(spec.function, spec.varying,
                           [&](const ir::Node& node) {
                             return time_to_compute(spec.function.graph, node, setting.target.width);
                           })),
      parts_(cuts_.size()) {
  describe_step(uncut_, kernel, spec, kernel.batch);
}

SamplerRoutines::~SamplerRoutines() = default;

/// For a vector of points. A cut that takes too much memory takes for ever.
double SamplerRoutines::time_of(const ir::Cut& cut, std::size_t count) const {
  const std::size_t outputs = spec_.function.outputs.size();
  const auto bytes_of = [&](std::size_t columns) {
    return static_cast<double>(columns * sizeof(double)) * static_cast<double>(count);
  };
  const bool fits = cut.kept.size() <= std::max(few_columns, cuts_[0].kept.size() + outputs) ||
                    (cut.kept.size() <= most_columns && bytes_of(cut.kept.size()) <= most_bytes);
  if (!fits) return std::numeric_limits<double>::infinity();
  const std::size_t arrays = cut.kept.size() + outputs;
  const double memory =
      static_cast<double>(arrays * setting_.target.width) * time_to_access(bytes_of(arrays));
  return std::max(cut.work, memory) + (unhidden_share * std::min(cut.work, memory));
}

const SamplerCode& SamplerRoutines::code_for(std::size_t count) {
  const auto best =
      std::ranges::min_element(cuts_, {}, [&](const ir::Cut& cut) { return time_of(cut, count); });
  const auto is_input = [&](ir::NodeId id) { return spec_.function.graph[id].op == ir::Op::input; };
  if (std::ranges::all_of(best->kept, is_input)) return uncut_;
  std::unique_ptr<const Parts>& parts = parts_[static_cast<std::size_t>(best - cuts_.begin())];
  try {
    if (!parts)
      parts = std::make_unique<const Parts>(ir::hoist_steady(spec_.function, spec_.varying, best->kept),
                                            kernel_, spec_.varying, setting_);
  } catch (const ir::Error& error) {
    // A part may be past a limit that the whole function keeps.
    if (error.fault() != ir::Fault::deck) throw;
    return uncut_;
  }
  return parts->code;
}

}  // namespace deckfn::runtime
