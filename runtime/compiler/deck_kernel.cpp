#include "runtime/compiler/deck_kernel.h"

#include "ir/support/fork_guard.h"
#include "runtime/compiler/cursor_code.h"
#include "runtime/compiler/sampler_code.h"
#include "runtime/compiler/specialise.h"

namespace deckfn::runtime {
namespace {

class DeckEngine final : public Engine {
 public:
  DeckEngine(codegen::KernelSpec spec, const codegen::Target& target, const Options& options,
             const ObjectCache& cache)
      : spec_(std::move(spec)),
        setting_{target, options.engine, cache, Bindings(spec_.function.graph.externals(), options)},
        batch_(spec_, codegen::Entry::batch, setting_, options.engine) {}

  [[nodiscard]] const ir::Function& function() const { return spec_.function; }
  [[nodiscard]] bool thread_safe() const { return setting_.bindings.thread_safe(); }
  [[nodiscard]] const std::vector<ir::Diagnostic>& warnings() const { return setting_.bindings.warnings(); }

  [[nodiscard]] Callable<codegen::BatchEntry> batch() const { return batch_.batch(); }

  [[nodiscard]] const char* name() const override { return batch_.compiled() ? "jit" : "tape"; }

  [[nodiscard]] Callable<codegen::PointEntry> point_function() const override {
    if (setting_.engine == EngineChoice::tape) {
      ir::fail(ir::Fault::unsupported,
               "the tape engine has no point function, which is compiled code; use a cursor, or the engine "
               "auto or jit");
    }
    const auto no_fork = ir::hold_off_forks();
    const std::scoped_lock lock(mutex_);
    if (!point_)
      point_ = std::make_unique<const Routine>(spec_, codegen::Entry::point, setting_, EngineChoice::jit);
    return {point_->compiled()->function<codegen::PointEntry>(), point_->compiled()->context.data(), {}};
  }

  [[nodiscard]] std::unique_ptr<CursorCode> cursor_code() const override {
    const auto no_fork = ir::hold_off_forks();
    const std::scoped_lock lock(mutex_);
    if (!cursors_) cursors_ = CursorRoutines::of(spec_, setting_);
    return *cursors_ ? (*cursors_)->make_code() : nullptr;
  }

  [[nodiscard]] const SamplerCode* sampler_code(const deckfn_kernel& kernel,
                                                std::size_t count) const override {
    const auto no_fork = ir::hold_off_forks();
    const std::scoped_lock lock(mutex_);
    if (!samplers_) samplers_ = std::make_unique<SamplerRoutines>(kernel, spec_, setting_);
    return &samplers_->code_for(count);
  }

 private:
  codegen::KernelSpec spec_;
  KernelSetting setting_;
  Routine batch_;
  /// Most hosts ask for none of these, so each is made at its first request.
  mutable std::mutex mutex_;
  mutable std::unique_ptr<const Routine> point_;
  mutable std::optional<std::unique_ptr<const CursorRoutines>> cursors_;
  mutable std::unique_ptr<SamplerRoutines> samplers_;
};

}  // namespace

std::unique_ptr<deckfn_kernel> deck_kernel(const ir::Function& function, const Request& request,
                                           const Options& options, const ObjectCache& cache) {
  const codegen::Target& target = runnable_target(options);
  const auto engine = std::make_shared<const DeckEngine>(
      kernel_spec(specialise(function, request), request, target, options.fast), target, options, cache);

  auto kernel = std::make_unique<deckfn_kernel>();
  kernel->engine = engine;
  kernel->batch = engine->batch();
  kernel->inputs = request.inputs;
  kernel->input_count = request.inputs.size();
  kernel->output_count = engine->function().outputs.size();
  kernel->require_finite = options.require_finite;
  kernel->thread_safe = engine->thread_safe();
  kernel->warnings.add(engine->warnings());
  kernel->target = &target;
  kernel->function_name = function.name;
  for (const ir::Check& check : engine->function().checks)
    kernel->checks.push_back({check.message, check.place});
  return kernel;
}

}  // namespace deckfn::runtime
