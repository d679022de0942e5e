#include "runtime/compiler/cursor_code.h"

#include "ir/hoist.h"

namespace deckfn::runtime {

namespace tape = codegen::tape;

/// Each routine starts on the tape unless it is compiled, and puts the compiled code in its own place once it
/// has some. The memory is the first slots of the inner tape, so neither change disturbs it.
class CursorRoutines::Code final : public CursorCode {
 public:
  explicit Code(const CursorRoutines& routines) : routines_(routines) {
    const Routine& taped = routines.point_.tape().run_point ? routines.point_ : routines.batch_;
    slots_.resize(std::max<std::size_t>(taped.tape().slot_count, routines.inner_spec_.parameter_count()));
    memory = slots_.data();
    // What is uniform in the inner function, beyond its parameters, is constant.
    if (taped.tape().run_point) tape::prepare(taped.tape(), taped.externals(), memory, nullptr);
    point = {point_on_tape, this};
    batch = {batch_on_tape, this, {}};
    if (const auto* compiled = routines.point_.compiled()) use_for_point(*compiled);
    if (const auto* compiled = routines.batch_.compiled()) use_for_batch(*compiled);
    if (!routines.outer_) return;
    outer_slots_.resize(routines.outer_->tape().slot_count);
    refresh = {refresh_on_tape, this};
    if (const auto* compiled = routines.outer_->compiled()) refresh = step_of(*compiled, compiled->context);
  }

 private:
  static Code& self(const void* context) { return *static_cast<Code*>(const_cast<void*>(context)); }

  static int refresh_on_tape(const void* context, const double* inputs, double* outputs) {
    Code& code = self(context);
    const Routine& outer = *code.routines_.outer_;
    if (const auto* compiled = outer.compiled_for(1))
      code.refresh = code.step_of(*compiled, compiled->context);
    tape::prepare(outer.tape(), outer.externals(), code.outer_slots_.data(), inputs);
    return tape::run_point(outer.tape(), outer.externals(), code.outer_slots_.data(), inputs, outputs);
  }

  static int point_on_tape(const void* context, const double* inputs, double* outputs) {
    Code& code = self(context);
    const Routine& inner = code.routines_.point_;
    if (const auto* compiled = inner.compiled_for(1)) [[unlikely]]
      code.use_for_point(*compiled);
    return tape::run_point(inner.tape(), inner.externals(), code.memory, inputs, outputs);
  }

  static codegen::BatchOutcome batch_on_tape(const void* context, std::size_t count, const void* inputs,
                                             const void* outputs) {
    Code& code = self(context);
    const Routine& inner = code.routines_.batch_;
    if (const auto* compiled = inner.compiled_for(count); compiled && code.use_for_batch(*compiled))
      return code.batch.function(code.batch.context, count, inputs, outputs);
    return tape::run_prepared(inner.tape(), inner.externals(), code.memory, count, inputs, outputs);
  }

  [[nodiscard]] Step step_of(const Routine::Compiled& compiled,
                             const std::vector<std::uint64_t>& context) const {
    const Guard quiet =
        routines_.setting_.target.can(codegen::x86_quiet_arithmetic) ? Guard::none : Guard::vectors;
    return {compiled.function<codegen::PointEntry>(), context.data(),
            compiled.entry == codegen::Entry::quiet ? quiet : Guard::all};
  }

  /// False for lack of memory, which within a call only keeps the cursor on the tape.
  bool point_at_memory(std::vector<std::uint64_t>& own, const Routine& routine) const {
    try {
      own = routine.compiled()->context;
    } catch (const std::bad_alloc&) {
      if (!routine.tape().run_point) throw;
      return false;
    }
    own[codegen::parameters_word(routines_.inner_spec_.function.graph)] =
        reinterpret_cast<std::uintptr_t>(memory);
    return true;
  }

  void use_for_point(const Routine::Compiled& compiled) {
    if (point_at_memory(point_context_, routines_.point_)) point = step_of(compiled, point_context_);
  }

  bool use_for_batch(const Routine::Compiled& compiled) {
    if (!point_at_memory(batch_context_, routines_.batch_)) return false;
    batch.function = compiled.function<codegen::BatchEntry>();
    batch.context = batch_context_.data();
    return true;
  }

  const CursorRoutines& routines_;
  std::vector<double> slots_;
  std::vector<double> outer_slots_;
  std::vector<std::uint64_t> point_context_;
  std::vector<std::uint64_t> batch_context_;
};

std::unique_ptr<const CursorRoutines> CursorRoutines::of(const codegen::KernelSpec& spec,
                                                         const KernelSetting& setting) {
  auto [outer, inner] = ir::hoist_uniforms(spec.function, spec.varying);
  if (outer.outputs.size() > codegen::most_uniform_values) return nullptr;
  return std::make_unique<const CursorRoutines>(
      codegen::KernelSpec{std::move(outer), std::vector<bool>(spec.varying.size())},
      codegen::KernelSpec{std::move(inner), spec.varying}, setting);
}

CursorRoutines::CursorRoutines(codegen::KernelSpec outer, codegen::KernelSpec inner,
                               const KernelSetting& setting)
    : setting_(setting),
      outer_spec_(std::move(outer)),
      inner_spec_(std::move(inner)),
      point_(inner_spec_, codegen::Entry::quiet, setting, setting.engine),
      batch_(inner_spec_, codegen::Entry::element, setting, setting.engine) {
  if (!outer_spec_.function.outputs.empty())
    outer_.emplace(outer_spec_, codegen::Entry::quiet, setting, setting.engine);
}

std::unique_ptr<CursorCode> CursorRoutines::make_code() const { return std::make_unique<Code>(*this); }

}  // namespace deckfn::runtime
