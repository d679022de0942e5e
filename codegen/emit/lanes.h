#pragma once

#include <llvm/IR/IRBuilder.h>

#include <array>
#include <span>

#include "codegen/plan.h"
#include "ir/math/toolkit.h"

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

/// The machine that runs the templates of ir/math on an LLVM builder. ir/math/scalar.h says what each
/// primitive means. What is here is right on any target; x86.h has the faster forms.
class Lanes {
 public:
  using Real = Reals;
  using Mask = Truths;

  Lanes(llvm::IRBuilder<>& builder, Isa isa, Shape shape) : builder_(builder), isa_(isa), shape_(shape) {}

  [[nodiscard]] bool fused() const { return arithmetic_of(isa_) == ir::Arithmetic::fused; }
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

  /// From here on no rare path is emitted. A lane that needed one drops out of `trusted` instead.
  void skip_rare_paths() { skips_rare_paths_ = true; }
  [[nodiscard]] Truths trusted() const { return trusted_ && !suspect_; }

  [[nodiscard]] llvm::IRBuilder<>& builder() const { return builder_; }
  [[nodiscard]] llvm::Module& module() const { return *builder_.GetInsertBlock()->getModule(); }
  [[nodiscard]] Isa isa() const { return isa_; }
  [[nodiscard]] const Shape& shape() const { return shape_; }
  /// Whether the vectors are those of `isa`, at their full width.
  [[nodiscard]] bool uses(Isa isa) const { return isa_ == isa && shape_.width > 1; }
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
  Reals intrinsic(llvm::Intrinsic::ID id, std::initializer_list<Reals> operands);
  Reals power_of_two(const Reals& n);
  ir::math::Split<Reals> decompose_normal(const Reals& x);

  llvm::IRBuilder<>& builder_;
  Isa isa_;
  Shape shape_;
  /// The lanes whose results count: inside `rarely`, only the rare ones.
  Truths wanted_ = true;
  bool skips_rare_paths_ = false;
  /// Apart, so that no mask has to be inverted on its own.
  Truths trusted_ = true;
  Truths suspect_ = false;
};

}  // namespace deckfn::codegen
