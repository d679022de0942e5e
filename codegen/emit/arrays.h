#pragma once

#include <span>
#include <vector>

#include "codegen/emit/lanes.h"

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
};

Truths active_in(Lanes& lanes, const Pass& pass);
llvm::Value* active_count(Lanes& lanes, const Pass& pass);

/// These two take any stride and any number of points.
Reals load_strided(Lanes& lanes, const Array& array, const Pass& pass);
void store_strided(Lanes& lanes, const Reals& values, const Array& array, const Pass& pass);

/// A kernel's varying inputs, or its outputs. Their layout is tested once a call, and each pass takes the
/// quickest way that fits: whole vectors, shuffles for interleaved points, masks for a tail, or any stride.
class ArrayGroup {
 public:
  /// Emits the tests, so it belongs ahead of the loop. Only the arrays that `used` marks are accessed.
  ArrayGroup(Lanes& lanes, std::vector<Array> arrays, std::vector<bool> used);

  /// One value for each array.
  std::vector<Reals> load(const Pass& pass);
  void store(std::span<const Reals> values, const Pass& pass);

 private:
  enum class Way : std::uint8_t { whole, interleaved, masked, strided };

  /// Emits a block for each way and joins them again. Returns the last block of each.
  std::vector<llvm::BasicBlock*> dispatch(const Pass& pass, llvm::function_ref<void(Way)> access);
  llvm::Value* interleaved_address(const Pass& pass, unsigned part, std::size_t vector);
  std::vector<Reals> load_interleaved(const Pass& pass);
  void store_interleaved(std::span<const Reals> values, const Pass& pass);

  Lanes& lanes_;
  llvm::IRBuilder<>& builder_;
  std::vector<Array> arrays_;
  std::vector<bool> used_;
  llvm::Value* contiguous_;
  /// Null where the group has no interleaved way.
  llvm::Value* interleaved_ = nullptr;
};

}  // namespace deckfn::codegen
