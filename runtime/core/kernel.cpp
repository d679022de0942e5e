#include "runtime/core/kernel.h"

#include "runtime/core/errors.h"

using namespace deckfn;

static_assert(codegen::point_failed == DECKFN_ERROR_DOMAIN);

void deckfn_kernel_free(deckfn_kernel* kernel) {
  const runtime::DefaultModes modes;
  if (kernel && --kernel->owners == 0) delete kernel;
}

size_t deckfn_kernel_input_count(const deckfn_kernel* kernel) { return kernel ? kernel->inputs.size() : 0; }
size_t deckfn_kernel_output_count(const deckfn_kernel* kernel) { return kernel ? kernel->output_count : 0; }
int deckfn_kernel_is_thread_safe(const deckfn_kernel* kernel) {
  return kernel && kernel->thread_safe ? 1 : 0;
}

const char* deckfn_kernel_cpu(const deckfn_kernel* kernel) { return kernel ? kernel->target->name : ""; }

const char* deckfn_kernel_engine(const deckfn_kernel* kernel) { return kernel ? kernel->engine->name() : ""; }

deckfn_diagnostics deckfn_kernel_warnings(const deckfn_kernel* kernel) {
  return kernel ? kernel->warnings.get() : runtime::DiagnosticList::none();
}

deckfn_status deckfn_kernel_point_function(const deckfn_kernel* kernel, deckfn_point_function* function,
                                           const void** context) {
  return runtime::guarded([&] {
    runtime::cleared(function, "function");
    runtime::cleared(context, "context");
    const auto point = runtime::required(kernel, "kernel").engine->point_function();
    *function = point.function;
    *context = point.context;
  });
}

uint64_t deckfn_enter() { return runtime::enter_default_modes(); }
void deckfn_leave(uint64_t saved) { runtime::leave_default_modes(saved); }
