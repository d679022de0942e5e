#include "frontend/shared/deck.h"

namespace deckfn::frontend {

Lowered lower(const Definition& definition, Lowering& lowering) {
  try {
    Lowered lowered = definition.lower(lowering);
    lowering.diagnostics.raise();
    lowered.function.name = definition.name;
    return lowered;
  } catch (ir::Error& error) {
    error.locate(definition.span).concerning(definition.name);
    throw;
  }
}

}  // namespace deckfn::frontend
