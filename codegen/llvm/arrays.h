#pragma once

#include <span>
#include <vector>

#include "codegen/llvm/lanes.h"

/// Reading and writing the caller's arrays. Nothing here touches an element past the last point.
namespace deckfn::codegen {

/// A deckfn_input or deckfn_output.
struct Array {
  llvm::Value* data = nullptr;
  llvm::Value* stride = nullptr;
};

Array read_array(llvm::IRBuilder<>& builder, llvm::Value* list, std::size_t index);

/// The points of one pass of the loop, as i64 values. `left` counts from `first` to the end of the batch.
struct Pass {
  llvm::Value* first = nullptr;
  llvm::Value* left = nullptr;
  /// Whether it is known to fill its vectors, from arrays that are contiguous or interleaved.
  bool is_dense = false;
};

Truths active_in(Lanes& lanes, const Pass& pass);
llvm::Value* active_count(Lanes& lanes, const Pass& pass);

/// These two take any stride and any number of points.
std::vector<Reals> load_strided(Lanes& lanes, std::span<const Array> arrays, const Pass& pass);
void store_strided(Lanes& lanes, std::span<const Reals> values, std::span<const Array> arrays,
                   const Pass& pass);

enum class Access : std::uint8_t {
  whole,        ///< whole contiguous vectors
  interleaved,  ///< whole vectors and shuffles, for points such as xyz xyz
  masked,       ///< contiguous, and any number of points
  strided,      ///< anything
};

/// A kernel's varying inputs, or its outputs. Their layout is tested once a call, and each pass takes the
/// quickest kind of access that fits.
class ArrayGroup {
 public:
  /// Emits the tests, so it belongs ahead of the loops. Only the arrays that `used` marks are accessed.
  ArrayGroup(Lanes& lanes, std::vector<Array> arrays, std::vector<bool> used);

  /// An i1: whether whole passes need no stride.
  [[nodiscard]] llvm::Value* is_dense() const;

  /// One value for each array.
  std::vector<Reals> load(Lanes& lanes, const Pass& pass) const;
  void store(Lanes& lanes, std::span<const Reals> values, const Pass& pass) const;

 private:
  /// Emits a block for each kind of access and joins them again. Returns the last block of each.
  std::vector<llvm::BasicBlock*> dispatch(Lanes& lanes, const Pass& pass,
                                          llvm::function_ref<void(Access)> emit) const;
  llvm::Value* interleaved_address(Lanes& lanes, const Pass& pass, unsigned part, std::size_t vector) const;
  std::vector<Reals> load_interleaved(Lanes& lanes, const Pass& pass) const;
  void store_interleaved(Lanes& lanes, std::span<const Reals> values, const Pass& pass) const;

  llvm::IRBuilder<>& builder_;
  std::vector<Array> arrays_;
  std::vector<bool> used_;
  llvm::Value* contiguous_;
  /// Null where the group has no interleaved access.
  llvm::Value* interleaved_ = nullptr;
};

}  // namespace deckfn::codegen
