#include "runtime/compiler/deck_catalogue.h"

#include <algorithm>

#include "codegen/llvm/compile.h"
#include "ir/optimize.h"
#include "ir/support/spelling.h"
#include "ir/text.h"
#include "runtime/compiler/deck_kernel.h"
#include "runtime/compiler/describe.h"
#include "runtime/compiler/emit.h"
#include "runtime/compiler/specialise.h"
#include "runtime/core/binding.h"
#include "runtime/image/handle.h"

namespace deckfn::runtime {
namespace {

frontend::Lowering lowering_for(const std::vector<InputEntry>& inputs) {
  frontend::Lowering lowering;
  for (const InputEntry& input : inputs) lowering.offered_inputs.push_back(input.name);
  return lowering;
}

std::string show_stage(const ir::Function& function, const Request& request, std::string_view stage,
                       const Options& options) {
  const ir::Function specialised = specialise(function, request);
  if (stage == "ir") return ir::to_text(specialised);
  const codegen::Target& target = options.target ? *options.target : codegen::host_target();
  const codegen::KernelSpec spec = kernel_spec(specialised, request, target, options.fast);
  if (stage == "llvm" || stage == "asm") {
    const codegen::Program program = codegen::make_program(spec, codegen::Entry::batch, target);
    return codegen::compile({&program, 1}, target,
                            stage == "asm" ? codegen::Product::assembly : codegen::Product::llvm_text);
  }
  return (stage == "dot" ? ir::to_dot : ir::to_text)(spec.function,
                                                     ir::varying_nodes(spec.function.graph, spec.varying));
}

}  // namespace

std::vector<std::string> DeckCatalogue::names() const {
  std::vector<std::string> all;
  all.reserve(deck_.definitions.size());
  for (const frontend::Definition& definition : deck_.definitions) all.push_back(definition.name);
  return all;
}

void DeckCatalogue::explain_missing(const std::string& name) const {
  if (deck_.explain_missing) deck_.explain_missing(name);
}

Description DeckCatalogue::describe(std::size_t function) const {
  const frontend::Definition& definition = deck_.definitions[function];
  Description description;
  frontend::Lowering lowering;
  try {
    const frontend::Lowered lowered = frontend::lower(definition, lowering);
    located(definition, [&] { std::ranges::for_each(lowered.function.graph.externals(), verify); });
    description = describe_lowered(deck_, definition, lowered);
  } catch (const ir::Error& error) {
    description = describe_failure(deck_, definition, error);
  }
  const std::vector<ir::Diagnostic>& warnings = lowering.diagnostics.warnings();
  description.diagnostics.insert(description.diagnostics.end(), warnings.begin(), warnings.end());
  return description;
}

std::unique_ptr<deckfn_kernel> DeckCatalogue::compile(std::size_t function, const Request& request) const {
  const frontend::Definition& definition = deck_.definitions[function];
  frontend::Lowering lowering = lowering_for(request.inputs);
  const frontend::Lowered lowered = frontend::lower(definition, lowering);
  auto kernel = located(definition, [&] { return deck_kernel(lowered.function, request, options_, cache_); });
  kernel->warnings.add(lowering.diagnostics.warnings());
  return kernel;
}

std::string DeckCatalogue::dump(std::size_t function, std::optional<std::vector<InputEntry>> inputs,
                                std::vector<OutputEntry> outputs, std::string_view stage) const {
  const std::vector<std::string> stages = {"ir", "optimized", "llvm", "asm", "dot"};
  if (std::ranges::find(stages, stage) == stages.end()) {
    ir::fail(ir::Fault::argument, "there is no stage {}; the stages are {}", ir::quote(stage),
             ir::join(stages));
  }
  const frontend::Definition& definition = deck_.definitions[function];
  frontend::Lowering lowering = inputs ? lowering_for(*inputs) : frontend::Lowering();
  const ir::Function lowered = frontend::lower(definition, lowering).function;
  const Request request{inputs ? *inputs : usual_inputs(lowered), std::move(outputs)};
  return located(definition, [&] { return show_stage(lowered, request, stage, options_); });
}

std::unique_ptr<deckfn_image> DeckCatalogue::emit(std::span<const std::size_t> functions,
                                                  const deckfn_emit_options& options) const {
  return emit::emit_image(deck_, functions, options, options_.fast);
}

}  // namespace deckfn::runtime
