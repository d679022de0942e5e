#pragma once

#include <llvm/IR/Function.h>

#include "codegen/targets.h"

namespace deckfn::codegen {

/// Turns a finished point entry into an Entry::quiet, with the same bits. It declines a point in place of any
/// call. Where the target can, each instruction also rounds to nearest and suppresses its exceptions, which
/// spares a host that traps two writes of the modes for each point.
void make_quiet(llvm::Function& entry, const Target& target);

}  // namespace deckfn::codegen
