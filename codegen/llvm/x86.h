#pragma once

#include "codegen/llvm/lanes.h"

/// Quicker forms of some primitives, with the bits of the generic ones. All but the first need AVX-512.
namespace deckfn::codegen::x86 {

/// Reads `size` entries, from `first` on, of a table from packed_for_registers. Of an index into 16 entries,
/// only the lowest four bits count.
Reals permute(Lanes& lanes, llvm::Value* table, std::size_t first, std::size_t size, const Parts& indices);
/// Zero, subnormal or infinite.
Truths is_extreme(Lanes& lanes, const Reals& x);
Reals clamp_magnitude(Lanes& lanes, const Reals& x, double limit);
Reals scale(Lanes& lanes, const Reals& x, const Reals& n, const Truths& vanishes);
ir::math::Split<Reals> decompose(Lanes& lanes, const Reals& x);

/// A double as the scalar intrinsics take it.
llvm::Value* in_lowest_lane(llvm::IRBuilder<>& builder, llvm::Value* scalar);

}  // namespace deckfn::codegen::x86
