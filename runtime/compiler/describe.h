#pragma once

#include "frontend/shared/deck.h"
#include "runtime/core/catalogue.h"

/// What is told of a deck's function, by the JIT and in an emitted file alike.
namespace deckfn::runtime {

[[nodiscard]] Description describe_lowered(const frontend::Deck& deck, const frontend::Definition& definition,
                                           const frontend::Lowered& lowered);
[[nodiscard]] Description describe_failure(const frontend::Deck& deck, const frontend::Definition& definition,
                                           const ir::Error& error);

/// Runs a step after lowering, and points its errors at the function.
template <class Step>
auto located(const frontend::Definition& definition, Step step) {
  try {
    return step();
  } catch (ir::Error& error) {
    error.locate(definition.span);
    throw;
  }
}

}  // namespace deckfn::runtime
