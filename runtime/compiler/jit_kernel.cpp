#include "runtime/compiler/jit_kernel.h"

#include "codegen/llvm/jit.h"
#include "runtime/compiler/specialise.h"
#include "runtime/core/binding.h"

namespace deckfn::runtime {
namespace {

template <class Function>
Callable<Function> load(const codegen::KernelSpec& spec, const codegen::Target& target,
                        const std::shared_ptr<const Bindings>& bindings, const ObjectCache& cache) {
  const codegen::LoadedCode code = codegen::load_object(cache.object_for(spec, target), spec.symbol);
  using Owners = std::pair<std::shared_ptr<const void>, std::shared_ptr<const Bindings>>;
  return {reinterpret_cast<Function>(code.address), bindings->context(),
          std::make_shared<Owners>(code.owner, bindings)};
}

}  // namespace

std::unique_ptr<deckfn_kernel> jit_kernel(const ir::Function& function, const Request& request,
                                          const Options& options, const ObjectCache& cache) {
  const codegen::Target& target = runnable_target(options);
  codegen::KernelSpec spec = kernel_spec(specialise(function, request), request, target, options.fast);
  const auto bindings = std::make_shared<const Bindings>(spec.function.graph.externals(), options);

  auto kernel = std::make_unique<deckfn_kernel>();
  kernel->batch = load<codegen::BatchEntry>(spec, target, bindings, cache);
  kernel->inputs = request.inputs;
  kernel->output_count = spec.function.outputs.size();
  kernel->require_finite = options.require_finite;
  kernel->thread_safe = bindings->thread_safe();
  kernel->target = &target;
  kernel->function_name = function.name;
  for (const ir::Check& check : spec.function.checks) kernel->checks.push_back({check.message, check.place});
  spec.entry = codegen::Entry::point;
  kernel->make_point = [spec = std::move(spec), &target, bindings, cache] {
    return load<codegen::PointEntry>(spec, target, bindings, cache);
  };
  return kernel;
}

}  // namespace deckfn::runtime
