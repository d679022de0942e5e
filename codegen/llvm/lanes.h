#pragma once

#include <llvm/IR/IRBuilder.h>

#include <array>
#include <map>
#include <span>

#include "codegen/program.h"
#include "ir/math/toolkit.h"
#include "ir/support/diagnostic.h"

/// Vector arithmetic that writes LLVM instructions instead of computing.
///
///     exp(lanes, x) ─► x * c, lanes.mad(...) ─► an instruction for each part, at the builder's position
///
/// A lane is one point. A pass of a loop holds `parts` vectors of `width` lanes, and each operation is
/// written for all parts in turn, so that their chains of dependent instructions overlap in the CPU. A width
/// of 1 gives scalar code. Constants stay plain doubles, and fold, until they meet a vector.
///
/// A maths function treats odd arguments on a rare path: `rarely` tests whether any lane needs it, and
/// branches there. The wide loop has no such branches. There `rarely` only notes the lanes, and the loop
/// hands a pass with any noted lane to the general loop, before it stores anything.
namespace deckfn::codegen {

class Lanes;

/// One LLVM value for each part of a Shape.
using Parts = std::array<llvm::Value*, Shape::most_parts>;

/// A double in each lane. Without `lanes` it is the plain `number`, the same in all.
struct Reals {
  Reals(double value = 0) : number(value) {}
  Reals(Lanes& owner, const Parts& values) : lanes(&owner), parts(values) {}

  Lanes* lanes = nullptr;
  Parts parts{};
  double number = 0;
};

/// A truth value in each lane, or the plain `truth`.
struct Truths {
  Truths(bool value = false) : truth(value) {}
  Truths(Lanes& owner, const Parts& values) : lanes(&owner), parts(values) {}

  Lanes* lanes = nullptr;
  Parts parts{};
  bool truth = false;
  /// A comparison has an opposite one. Inverting any other mask takes an instruction.
  bool inverts_freely = true;
};

Reals operator+(const Reals& a, const Reals& b);
Reals operator-(const Reals& a, const Reals& b);
Reals operator*(const Reals& a, const Reals& b);
Reals operator/(const Reals& a, const Reals& b);
Reals operator-(const Reals& a);
Truths operator<(const Reals& a, const Reals& b);
Truths operator<=(const Reals& a, const Reals& b);
Truths operator==(const Reals& a, const Reals& b);
Truths operator!=(const Reals& a, const Reals& b);
inline Truths operator>(const Reals& a, const Reals& b) { return b < a; }
inline Truths operator>=(const Reals& a, const Reals& b) { return b <= a; }
Truths operator&&(const Truths& a, const Truths& b);
Truths operator||(const Truths& a, const Truths& b);
Truths operator!(const Truths& a);

/// The ir::math::Machine of LLVM. What is here is right on any target; x86.h has the faster forms.
class Lanes {
 public:
  using Real = Reals;
  using Mask = Truths;

  Lanes(llvm::IRBuilder<>& builder, const Target& target, Shape shape)
      : builder_(builder), target_(target), shape_(shape) {}

  [[nodiscard]] bool fused() const { return target_.can(fused_multiply_add); }
  Reals mad(const Reals& a, const Reals& b, const Reals& c);
  Reals select(const Truths& condition, const Reals& yes, const Reals& no);
  Reals abs(const Reals& x) { return intrinsic(llvm::Intrinsic::fabs, {x}); }
  Reals sqrt(const Reals& x) { return intrinsic(llvm::Intrinsic::sqrt, {x}); }
  Reals copysign(const Reals& magnitude, const Reals& sign) {
    return intrinsic(llvm::Intrinsic::copysign, {magnitude, sign});
  }
  Truths sign_bit(const Reals& x);
  Reals to_whole(ir::Op op, const Reals& x);
  Reals clamp_magnitude(const Reals& x, double limit);
  Reals pick(const ir::math::Table16& table, const Reals& key);
  Truths lowest_bit(const Reals& key);
  Reals negate_if_lowest_bit(const Reals& x, const Reals& key);
  Reals scale(const Reals& x, const Reals& n, const Truths& vanishes = false);
  ir::math::Split<Reals> decompose(const Reals& x);
  Reals rarely(const Truths& rare, const Reals& usual, llvm::function_ref<Reals()> other);
  Reals libm(ir::Op op, const Reals& a, const Reals& b = {}, const Reals& c = {});

  /// From here on no rare path is emitted. A lane that needed one is distrusted instead.
  void skip_rare_paths() { skips_rare_paths_ = true; }
  void distrust(const Truths& lanes);
  /// The cheapest test: the bits of x must be those of `lowest` or of one of the next doubles, `span` in all.
  /// That must be below 2^32 or a multiple of it. Gives false, and does nothing, where `rarely` is needed or
  /// better.
  bool trust_within(const Reals& x, double lowest, std::uint64_t span);
  /// Whether `scale` distrusts every exponent past the normal range, so that none needs to be capped.
  [[nodiscard]] bool distrusts_extreme_scales() const {
    return skips_rare_paths_ && shape_.width > 1 && !has_exponent_instructions();
  }
  /// An i1 for all lanes together, or null if none can be distrusted.
  llvm::Value* is_trusted();
  /// Emits `work` under a branch on an i1. Where that is not taken, its values mean nothing.
  std::vector<Reals> only_if(llvm::Value* condition, llvm::function_ref<std::vector<Reals>()> work);

  [[nodiscard]] llvm::IRBuilder<>& builder() const { return builder_; }
  [[nodiscard]] llvm::Module& module() const { return *builder_.GetInsertBlock()->getModule(); }
  [[nodiscard]] const Target& target() const { return target_; }
  [[nodiscard]] const Shape& shape() const { return shape_; }
  /// Whether the target has the ability, and the values are its widest vectors.
  [[nodiscard]] bool vectors_can(Ability ability) const {
    return target_.can(ability) && shape_.width == target_.width;
  }
  [[nodiscard]] std::size_t largest_permuted_table() const {
    return shape_.width == target_.width ? target_.permuted_entries : 0;
  }
  [[nodiscard]] llvm::Type* type_of(llvm::Type* element) const;
  [[nodiscard]] llvm::Type* real_type() const { return type_of(builder_.getDoubleTy()); }
  [[nodiscard]] llvm::Type* integer_type() const { return type_of(builder_.getInt64Ty()); }
  [[nodiscard]] llvm::Constant* integer(std::uint64_t value) const {
    return llvm::ConstantInt::get(integer_type(), value);
  }

  /// Calls `make` for each part in turn.
  Parts each(llvm::function_ref<llvm::Value*(unsigned part)> make) const;
  Reals reals(llvm::function_ref<llvm::Value*(unsigned part)> make) { return {*this, each(make)}; }
  Truths truths(llvm::function_ref<llvm::Value*(unsigned part)> make) { return {*this, each(make)}; }
  [[nodiscard]] llvm::Value* part(const Reals& x, unsigned k) const;
  [[nodiscard]] llvm::Value* part(const Truths& x, unsigned k) const;
  llvm::Value* bits(const Reals& x, unsigned k) { return builder_.CreateBitCast(part(x, k), integer_type()); }
  llvm::Value* from_bits(llvm::Value* value) { return builder_.CreateBitCast(value, real_type()); }
  llvm::Value* splat(llvm::Value* scalar);
  Reals broadcast(llvm::Value* scalar);

  /// Two that give an i1, and one an i64 with a bit for each lane.
  llvm::Value* any(const Truths& mask);
  llvm::Value* all(const Truths& mask);
  llvm::Value* bit_for_each(const Truths& mask);
  /// Whole numbers from 0 to 2^52, to and from 64-bit integers.
  Parts to_integers(const Reals& whole);
  Reals from_integers(const Parts& integers);

  /// Room on the stack for `count` doubles.
  llvm::Value* buffer(std::size_t count);
  llvm::Value* element(llvm::Value* base, std::size_t offset) {
    return element(base, builder_.getInt64(offset));
  }
  llvm::Value* element(llvm::Value* base, llvm::Value* offset) {
    return builder_.CreateGEP(builder_.getDoubleTy(), base, offset);
  }
  /// Reads memory that does not change during a call, so that LLVM may move the load or fold it into its
  /// user.
  llvm::Value* load_fixed(llvm::Type* type, llvm::Value* address);
  Reals load(llvm::Value* address);
  void store(const Reals& x, llvm::Value* address);

  llvm::BasicBlock* new_block(const char* name);
  /// Branches on `condition` into a block that is seldom run, goes on there, and returns the other block.
  llvm::BasicBlock* branch_rarely(llvm::Value* condition, const char* name);

  struct Arrival {
    Reals value;
    llvm::BasicBlock* from = nullptr;
  };
  /// The value that arrived, at the start of a block with several predecessors.
  Reals merge(std::span<const Arrival> arrivals);

 private:
  struct Trust {
    /// Apart, so that no mask has to be inverted on its own.
    Truths trusted = true;
    Truths suspect = false;
    /// For each span of `trust_within`, a bound on the offsets from its start.
    std::map<std::uint64_t, llvm::Value*> furthest;
    /// An i1 from the branches that have ended, or null.
    llvm::Value* of_branches = nullptr;
  };

  [[nodiscard]] bool has_exponent_instructions() const {
    return target_.can(x86_exponents) && (shape_.width == 1 || shape_.width == target_.width);
  }
  Reals intrinsic(llvm::Intrinsic::ID id, std::initializer_list<Reals> operands);
  Reals shifted(const Reals& n);
  Reals power_of_two(const Reals& n);
  ir::math::Split<Reals> decompose_normal(const Reals& x);

  llvm::IRBuilder<>& builder_;
  const Target& target_;
  Shape shape_;
  /// The lanes whose results count: inside `rarely`, only the rare ones.
  Truths wanted_ = true;
  bool skips_rare_paths_ = false;
  Trust trust_;
};

/// A node's words in the kernel's context, as its Method lists them. Each is loaded where it is asked for,
/// which measured no slower than keeping it in a register.
struct Words {
  Lanes& lanes;
  llvm::Value* context;
  std::size_t first;

  [[nodiscard]] Reals real(std::size_t k) const {
    return lanes.broadcast(
        lanes.load_fixed(lanes.builder().getDoubleTy(), lanes.element(context, first + k)));
  }
  [[nodiscard]] llvm::Value* address(std::size_t k) const {
    return lanes.load_fixed(lanes.builder().getPtrTy(), lanes.element(context, first + k));
  }
};

}  // namespace deckfn::codegen
