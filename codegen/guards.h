#pragma once

#include "codegen/plan.h"

namespace deckfn::codegen {

/// Finds the varying nodes that only one side of a uniform test needs, and sets their `guard`. The tests are
/// added to the graph.
void add_guards(Plan& plan);

}  // namespace deckfn::codegen
