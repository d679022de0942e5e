#include "runtime/compiler/describe.h"

#include <algorithm>

#include "runtime/compiler/specialise.h"
#include "runtime/core/binding.h"
#include "runtime/core/errors.h"

namespace deckfn::runtime {
namespace {

Description name_and_place(const frontend::Deck& deck, const frontend::Definition& definition) {
  const std::string& file = definition.span.source ? definition.span.source->path() : deck.path;
  return {{definition.name, {}}, "", file, definition.span.line(), DECKFN_OK, {}};
}

}  // namespace

Description describe_lowered(const frontend::Deck& deck, const frontend::Definition& definition,
                             const frontend::Lowered& lowered) {
  Description description = name_and_place(deck, definition);
  description.signature = signature_of(lowered.function);
  description.kind = lowered.kind;
  description.input_used = ir::used_inputs(lowered.function);
  description.takes_any_inputs = lowered.takes_any_inputs;
  description.component_names = lowered.component_names;
  description.runs_code = std::ranges::any_of(lowered.function.graph.externals(), runs_code);
  if (lowered.extent) {
    description.table_input = lowered.extent->input;
    description.table_from = lowered.extent->from;
    description.table_to = lowered.extent->to;
  }
  return description;
}

Description describe_failure(const frontend::Deck& deck, const frontend::Definition& definition,
                             const ir::Error& error) {
  Description description = name_and_place(deck, definition);
  description.status = status_of(error.fault());
  description.diagnostics = error.diagnostics();
  return description;
}

}  // namespace deckfn::runtime
