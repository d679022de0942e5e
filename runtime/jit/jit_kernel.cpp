#include "runtime/jit/jit_kernel.h"

#include "codegen/jit.h"
#include "runtime/externals/bindings.h"
#include "runtime/jit/specialise.h"

namespace deckfn::runtime {
namespace {

template <class Function>
Callable<Function> load(const codegen::KernelSpec& spec, codegen::Isa isa,
                        const std::shared_ptr<const Bindings>& bindings, const ObjectCache& cache) {
  const codegen::LoadedCode code = codegen::load_object(cache.object_for(spec, isa), spec.symbol);
  using Owners = std::pair<std::shared_ptr<const void>, std::shared_ptr<const Bindings>>;
  return {reinterpret_cast<Function>(code.address), bindings->context(),
          std::make_shared<Owners>(code.owner, bindings)};
}

}  // namespace

std::unique_ptr<deckfn_kernel> jit_kernel(const ir::Function& function, const Request& request,
                                          const Options& options, const ObjectCache& cache) {
  const codegen::Isa isa = runnable_isa(options);
  codegen::KernelSpec spec = kernel_spec(specialise(function, request), request, isa, options.fast);
  const auto bindings = std::make_shared<const Bindings>(spec.function.graph.externals(), options);

  auto kernel = std::make_unique<deckfn_kernel>();
  kernel->batch = load<codegen::BatchEntry>(spec, isa, bindings, cache);
  kernel->inputs = request.inputs;
  kernel->output_count = spec.function.outputs.size();
  kernel->require_finite = options.require_finite;
  kernel->thread_safe = bindings->thread_safe();
  kernel->isa = isa;
  kernel->function_name = function.name;
  for (const ir::Check& check : spec.function.checks) kernel->checks.push_back({check.message, check.place});
  spec.entry = codegen::Entry::point;
  kernel->make_point = [spec = std::move(spec), isa, bindings, cache] {
    return load<codegen::PointEntry>(spec, isa, bindings, cache);
  };
  return kernel;
}

}  // namespace deckfn::runtime
