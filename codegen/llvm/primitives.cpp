// The primitives that the maths functions are written in.
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/xxhash.h>

#include <bit>
#include <utility>

#include "codegen/llvm/lanes.h"
#include "codegen/llvm/routine.h"
#include "codegen/llvm/tables.h"
#include "codegen/llvm/x86.h"

namespace deckfn::codegen {

using ir::math::infinity;
using ir::math::Split;

namespace {

/// A table is named by its content, so that a module holds it once.
llvm::Value* maths_table(llvm::Module& module, std::span<const double> table) {
  const llvm::ArrayRef bytes(reinterpret_cast<const std::uint8_t*>(table.data()), table.size_bytes());
  const std::string name = "deckfn.table." + llvm::utohexstr(llvm::xxh3_64bits(bytes));
  if (llvm::GlobalVariable* known = module.getNamedGlobal(name)) return known;
  llvm::GlobalVariable* global =
      add_global(module, name, llvm::ConstantDataArray::get(module.getContext(), bytes));
  global->setAlignment(llvm::Align(64));
  return global;
}

}  // namespace

Reals Lanes::intrinsic(llvm::Intrinsic::ID id, std::initializer_list<Reals> operands) {
  llvm::Function* declaration = declare_intrinsic(module(), id, {real_type()});
  return reals([&](unsigned k) {
    llvm::SmallVector<llvm::Value*, 3> values;
    for (const Reals& operand : operands) values.push_back(part(operand, k));
    return builder_.CreateCall(declaration, values);
  });
}

Reals Lanes::mad(const Reals& a, const Reals& b, const Reals& c) {
  if (!fused()) return a * b + c;
  const Reals sum = intrinsic(llvm::Intrinsic::fma, {a, b, c});
  // LLVM would turn a negated scalar one into FNMADD, which gives +0 where the terms cancel, and not -0.
  const bool needs_fence = target_.architecture == &aarch64 && shape_.width == 1;
  return needs_fence ? intrinsic(llvm::Intrinsic::arithmetic_fence, {sum}) : sum;
}

Reals Lanes::select(const Truths& condition, const Reals& yes, const Reals& no) {
  if (!condition.lanes) return condition.truth ? yes : no;
  return reals(
      [&](unsigned k) { return builder_.CreateSelect(condition.parts[k], part(yes, k), part(no, k)); });
}

Truths Lanes::sign_bit(const Reals& x) {
  return truths([&](unsigned k) { return builder_.CreateICmpSLT(bits(x, k), integer(0)); });
}

Reals Lanes::to_whole(ir::Op op, const Reals& x) {
  if (target_.can(rounding)) {
    if (op == ir::Op::floor) return intrinsic(llvm::Intrinsic::floor, {x});
    if (op == ir::Op::ceil) return intrinsic(llvm::Intrinsic::ceil, {x});
    return intrinsic(op == ir::Op::trunc ? llvm::Intrinsic::trunc : llvm::Intrinsic::roundeven, {x});
  }
  // SSE2 has no rounding instruction.
  const Reals size = abs(x);
  Reals whole = select(size < 0x1p52, (size + 0x1p52) - 0x1p52, size);
  if (op == ir::Op::trunc) whole = whole - select(whole > size, 1.0, 0.0);
  whole = copysign(whole, x);
  if (op == ir::Op::floor) return whole - select(whole > x, 1.0, 0.0);
  return op == ir::Op::ceil ? copysign(whole + select(whole < x, 1.0, 0.0), x) : whole;
}

Reals Lanes::clamp_magnitude(const Reals& x, double limit) {
  if (vectors_can(x86_exponents)) return x86::clamp_magnitude(*this, x, limit);
  return ir::math::at_least(*this, ir::math::at_most(*this, x, limit), -limit);
}

Reals Lanes::pick(const ir::math::Table16& table, const Reals& key) {
  if (table.size() <= largest_permuted_table()) {
    return x86::permute(*this, maths_table(module(), packed_for_registers(table, target_)), 0, table.size(),
                        each([&](unsigned k) { return bits(key, k); }));
  }
  return gather_entries(*this, maths_table(module(), table),
                        each([&](unsigned k) { return builder_.CreateAnd(bits(key, k), 15); }));
}

Truths Lanes::lowest_bit(const Reals& key) {
  return truths([&](unsigned k) { return builder_.CreateIsNotNull(builder_.CreateAnd(bits(key, k), 1)); });
}

Reals Lanes::negate_if_lowest_bit(const Reals& x, const Reals& key) {
  return reals([&](unsigned k) {
    return from_bits(builder_.CreateXor(bits(x, k), builder_.CreateShl(bits(key, k), 63)));
  });
}

/// n + sixteenth_shift. Mostly n was made from that.
Reals Lanes::shifted(const Reals& n) {
  return reals([&](unsigned k) {
    llvm::Value* shift = part(Reals(ir::math::sixteenth_shift), k);
    const auto* made = llvm::dyn_cast<llvm::BinaryOperator>(part(n, k));
    const bool undoes = made && made->getOpcode() == llvm::Instruction::FSub && made->getOperand(1) == shift;
    return undoes ? made->getOperand(0) : builder_.CreateFAdd(part(n, k), shift);
  });
}

/// 2^floor(n), for a multiple of 1/16 in the normal range.
Reals Lanes::power_of_two(const Reals& n) {
  const Reals biased = n + (ir::math::sixteenth_shift + 1023);
  return reals([&](unsigned k) {
    return from_bits(builder_.CreateAnd(builder_.CreateShl(bits(biased, k), 48), bits(infinity, k)));
  });
}

Reals Lanes::scale(const Reals& x, const Reals& n, const Truths& vanishes) {
  if (has_exponent_instructions()) return x86::scale(*this, x, n, vanishes);
  if (distrusts_extreme_scales()) {
    // Within this range nothing vanishes or leaves the normal doubles, so n can be added to the exponent.
    constexpr double lowest = ir::math::sixteenth_shift - 950;
    const Reals key = shifted(n);
    trust_within(key, lowest, std::uint64_t{16} * 1900);
    return reals([&](unsigned k) {
      return from_bits(builder_.CreateAdd(
          bits(x, k), builder_.CreateAnd(builder_.CreateShl(bits(key, k), 48), ~0ULL << 52)));
    });
  }
  return rarely(abs(n) > 900.0, x * power_of_two(n), [&] {
    // The first product is exact, so the result is rounded once. A product that underflows is slow.
    const Reals whole = select(vanishes, 0.0, clamp_magnitude(n, 1800));
    const Reals first = clamp_magnitude((0.5 * whole + ir::math::whole_shift) - ir::math::whole_shift, 900);
    return select(vanishes, 0.0, x * power_of_two(first) * power_of_two(whole - first));
  });
}

Split<Reals> Lanes::decompose_normal(const Reals& x) {
  // Adding the bits between 0.75 and 1 carries into the exponent exactly when the mantissa reaches 1.5.
  constexpr auto carry = std::bit_cast<std::uint64_t>(1.0) - std::bit_cast<std::uint64_t>(0.75);
  const Parts carried = each([&](unsigned k) { return builder_.CreateAdd(bits(x, k), integer(carry)); });
  const Reals mantissa = reals([&](unsigned k) {
    return from_bits(
        builder_.CreateAdd(builder_.CreateAnd(carried[k], (std::uint64_t{1} << 52) - 1), bits(0.75, k)));
  });
  const Reals biased = reals([&](unsigned k) {
    return from_bits(builder_.CreateOr(builder_.CreateLShr(carried[k], 52), bits(0x1p52, k)));
  });
  return {mantissa, biased - (0x1p52 + 1023)};
}

Split<Reals> Lanes::decompose(const Reals& x) {
  if (has_exponent_instructions()) return x86::decompose(*this, x);
  const Split<Reals> usual = decompose_normal(x);
  constexpr double least = std::numeric_limits<double>::min();
  if (trust_within(x, least, std::bit_cast<std::uint64_t>(infinity) - std::bit_cast<std::uint64_t>(least)))
    return usual;
  const Truths ordinary = x >= least && x < infinity;
  if (skips_rare_paths_) {
    distrust(!ordinary);
    return usual;
  }
  llvm::Value* some_special = any(!ordinary);
  llvm::BasicBlock* before = builder_.GetInsertBlock();
  llvm::BasicBlock* after = branch_rarely(some_special, "special");

  const Truths tiny = x < least;
  const Split<Reals> scaled = decompose_normal(select(tiny, x * 0x1p54, x));
  const Truths extreme = x == 0.0 || x == infinity;
  const Reals exponent =
      select(extreme, select(tiny, -infinity, infinity), scaled.exponent - select(tiny, 54.0, 0.0));
  const Split<Reals> special = {
      select(x >= 0.0, select(extreme, 1.0, scaled.mantissa), ir::math::not_a_number),
      select(x >= 0.0, exponent, ir::math::not_a_number)};
  llvm::BasicBlock* seldom = builder_.GetInsertBlock();
  builder_.CreateBr(after);
  builder_.SetInsertPoint(after);
  return {merge(std::array{Arrival{usual.mantissa, before}, Arrival{special.mantissa, seldom}}),
          merge(std::array{Arrival{usual.exponent, before}, Arrival{special.exponent, seldom}})};
}

Reals Lanes::rarely(const Truths& rare, const Reals& usual, llvm::function_ref<Reals()> other) {
  if (!rare.lanes) return rare.truth ? other() : usual;
  if (skips_rare_paths_) {
    distrust(rare);
    return usual;
  }
  llvm::Value* needed = any(rare);
  llvm::BasicBlock* before = builder_.GetInsertBlock();
  llvm::BasicBlock* after = branch_rarely(needed, "rare");
  const Truths outer = std::exchange(wanted_, rare);
  const Reals special = shape_.lanes() == 1 ? other() : select(rare, other(), usual);
  wanted_ = outer;
  llvm::BasicBlock* seldom = builder_.GetInsertBlock();
  builder_.CreateBr(after);
  builder_.SetInsertPoint(after);
  return merge(std::array{Arrival{usual, before}, Arrival{special, seldom}});
}

}  // namespace deckfn::codegen
