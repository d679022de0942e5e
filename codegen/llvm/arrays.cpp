#include "codegen/llvm/arrays.h"

#include <llvm/IR/MDBuilder.h>

#include "codegen/llvm/arm.h"

namespace deckfn::codegen {
namespace {

/// Lanes past the end hold a value that sends no function down a rare path.
constexpr double idle_value = 0.5;
constexpr llvm::Align element_alignment = llvm::Align::Constant<8>();

llvm::Value* lane_numbers(Lanes& lanes, unsigned part) {
  const unsigned width = lanes.shape().width;
  llvm::SmallVector<std::uint64_t, 8> numbers;
  for (unsigned lane = 0; lane < width; ++lane) numbers.push_back((part * width) + lane);
  return width == 1 ? lanes.integer(part)
                    : llvm::ConstantDataVector::get(lanes.builder().getContext(), numbers);
}

/// Emits a loop over the pass's points, which `copy` moves between the arrays and a buffer. Gather
/// instructions are no quicker, and on many Intel CPUs a security patch has made them far slower.
void copy_points(Lanes& lanes, std::span<const Array> arrays, llvm::Value* buffer, const Pass& pass,
                 llvm::function_ref<void(llvm::Value* in_array, llvm::Value* in_buffer)> copy) {
  llvm::IRBuilder<>& builder = lanes.builder();
  llvm::Value* count = active_count(lanes, pass);
  llvm::BasicBlock* before = builder.GetInsertBlock();
  llvm::BasicBlock* loop = lanes.new_block("copy");
  llvm::BasicBlock* after = lanes.new_block("copy.done");
  builder.CreateBr(loop);
  builder.SetInsertPoint(loop);
  llvm::PHINode* lane = builder.CreatePHI(builder.getInt64Ty(), 2);
  llvm::Value* point = builder.CreateAdd(pass.first, lane);
  for (std::size_t i = 0; i < arrays.size(); ++i) {
    llvm::Value* in_array = lanes.element(arrays[i].data, builder.CreateMul(point, arrays[i].stride));
    copy(in_array, lanes.element(lanes.element(buffer, lane), i * lanes.shape().lanes()));
  }
  llvm::Value* next = builder.CreateAdd(lane, builder.getInt64(1));
  lane->addIncoming(builder.getInt64(0), before);
  lane->addIncoming(next, loop);
  builder.CreateCondBr(builder.CreateICmpULT(next, count), loop, after);
  builder.SetInsertPoint(after);
}

void copy_double(llvm::IRBuilder<>& builder, llvm::Value* from, llvm::Value* to) {
  builder.CreateStore(builder.CreateLoad(builder.getInt64Ty(), from), to);
}

/// The hardware fetches ahead of loads, but hardly of stores. A prefetch past an array's end is harmless.
void prefetch_ahead(Lanes& lanes, llvm::Value* address) {
  constexpr std::size_t distance = 64;
  constexpr std::size_t cache_line = 8;
  llvm::IRBuilder<>& builder = lanes.builder();
  for (std::size_t lane = 0; lane < lanes.shape().lanes(); lane += cache_line) {
    builder.CreateIntrinsic(llvm::Intrinsic::prefetch, {builder.getPtrTy()},
                            {lanes.element(address, distance + lane), builder.getInt32(0),
                             builder.getInt32(3), builder.getInt32(1)});
  }
}

/// The vector whose lane i is element `position(i)` of `vectors` laid end to end.
llvm::Value* shuffle(llvm::IRBuilder<>& builder, std::span<llvm::Value* const> vectors, unsigned width,
                     llvm::function_ref<std::size_t(std::size_t)> position) {
  llvm::Value* result = vectors[0];
  for (std::size_t next = 1; next < vectors.size(); ++next) {
    llvm::SmallVector<int, 8> mask;
    for (std::size_t lane = 0; lane < width; ++lane) {
      const std::size_t from = position(lane) / width;
      const std::size_t offset = position(lane) % width;
      const std::size_t earlier = next == 1 ? offset : lane;
      mask.push_back(from > next ? llvm::PoisonMaskElem
                                 : static_cast<int>(from == next ? width + offset : earlier));
    }
    result = builder.CreateShuffleVector(result, vectors[next], mask);
  }
  return result;
}

}  // namespace

Array read_array(llvm::IRBuilder<>& builder, llvm::Value* list, std::size_t index) {
  const auto field = [&](llvm::Type* type, std::size_t k) {
    return builder.CreateLoad(type, builder.CreateConstGEP1_64(type, list, (2 * index) + k));
  };
  return {field(builder.getPtrTy(), 0), field(builder.getInt64Ty(), 1)};
}

Truths active_in(Lanes& lanes, const Pass& pass) {
  llvm::Value* left = lanes.splat(pass.left);
  return lanes.truths(
      [&](unsigned k) { return lanes.builder().CreateICmpSGT(left, lane_numbers(lanes, k)); });
}

llvm::Value* active_count(Lanes& lanes, const Pass& pass) {
  return lanes.builder().CreateBinaryIntrinsic(llvm::Intrinsic::umin, pass.left,
                                               lanes.builder().getInt64(lanes.shape().lanes()));
}

std::vector<Reals> load_strided(Lanes& lanes, std::span<const Array> arrays, const Pass& pass) {
  const std::size_t count = lanes.shape().lanes();
  llvm::Value* buffer = lanes.buffer(arrays.size() * count);
  for (std::size_t i = 0; i < arrays.size(); ++i) lanes.store(idle_value, lanes.element(buffer, i * count));
  copy_points(lanes, arrays, buffer, pass, [&](llvm::Value* in_array, llvm::Value* in_buffer) {
    copy_double(lanes.builder(), in_array, in_buffer);
  });
  std::vector<Reals> values;
  for (std::size_t i = 0; i < arrays.size(); ++i)
    values.push_back(lanes.load(lanes.element(buffer, i * count)));
  return values;
}

void store_strided(Lanes& lanes, std::span<const Reals> values, std::span<const Array> arrays,
                   const Pass& pass) {
  const std::size_t count = lanes.shape().lanes();
  llvm::Value* buffer = lanes.buffer(arrays.size() * count);
  for (std::size_t i = 0; i < arrays.size(); ++i) lanes.store(values[i], lanes.element(buffer, i * count));
  copy_points(lanes, arrays, buffer, pass, [&](llvm::Value* in_array, llvm::Value* in_buffer) {
    copy_double(lanes.builder(), in_buffer, in_array);
  });
}

ArrayGroup::ArrayGroup(Lanes& lanes, std::vector<Array> arrays, std::vector<bool> used)
    : builder_(lanes.builder()),
      arrays_(std::move(arrays)),
      used_(std::move(used)),
      contiguous_(builder_.getTrue()) {
  for (std::size_t i = 0; i < arrays_.size(); ++i) {
    if (used_[i])
      contiguous_ =
          builder_.CreateAnd(builder_.CreateICmpEQ(arrays_[i].stride, builder_.getInt64(1)), contiguous_);
  }
  const bool interleaves = lanes.target().can(masks_and_shuffles) || lanes.target().can(arm_structures);
  if (arrays_.size() < 2 || arrays_.size() > 4 || !interleaves) return;
  // Contiguous arrays skip this test, which would be a tenth of a small call.
  llvm::BasicBlock* before = builder_.GetInsertBlock();
  llvm::BasicBlock* test = lanes.new_block("layout");
  llvm::BasicBlock* after = lanes.new_block("layout.known");
  builder_.CreateCondBr(contiguous_, after, test,
                        llvm::MDBuilder(builder_.getContext()).createBranchWeights(4, 1));
  builder_.SetInsertPoint(test);
  // Unused arrays count too: the whole block is read, so all of it must be the caller's.
  interleaved_ = builder_.getTrue();
  for (std::size_t i = 0; i < arrays_.size(); ++i) {
    interleaved_ = builder_.CreateAnd(
        builder_.CreateICmpEQ(arrays_[i].stride, builder_.getInt64(arrays_.size())), interleaved_);
    if (i > 0)
      interleaved_ = builder_.CreateAnd(
          builder_.CreateICmpEQ(arrays_[i].data, lanes.element(arrays_[0].data, i)), interleaved_);
  }
  builder_.CreateBr(after);
  builder_.SetInsertPoint(after);
  llvm::PHINode* known = builder_.CreatePHI(builder_.getInt1Ty(), 2);
  known->addIncoming(builder_.getFalse(), before);
  known->addIncoming(interleaved_, test);
  interleaved_ = known;
}

llvm::Value* ArrayGroup::is_dense() const {
  return interleaved_ ? builder_.CreateOr(contiguous_, interleaved_) : contiguous_;
}

std::vector<llvm::BasicBlock*> ArrayGroup::dispatch(Lanes& lanes, const Pass& pass,
                                                    llvm::function_ref<void(Access)> emit) const {
  llvm::BasicBlock* joined = lanes.new_block("joined");
  std::vector<llvm::BasicBlock*> ends;
  const auto finish = [&](Access access) {
    emit(access);
    ends.push_back(builder_.GetInsertBlock());
    builder_.CreateBr(joined);
  };
  const auto offer = [&](Access access, const char* name, llvm::Value* fits) {
    llvm::BasicBlock* taken = lanes.new_block(name);
    llvm::BasicBlock* otherwise = lanes.new_block("otherwise");
    builder_.CreateCondBr(fits, taken, otherwise,
                          llvm::MDBuilder(builder_.getContext()).createBranchWeights(4, 1));
    builder_.SetInsertPoint(taken);
    finish(access);
    builder_.SetInsertPoint(otherwise);
  };
  const auto whole_and = [&](llvm::Value* layout) {
    return builder_.CreateAnd(builder_.CreateICmpUGE(pass.left, builder_.getInt64(lanes.shape().lanes())),
                              layout);
  };
  if (pass.is_dense) {
    if (interleaved_) offer(Access::whole, "whole", contiguous_);
    finish(interleaved_ ? Access::interleaved : Access::whole);
  } else {
    offer(Access::whole, "whole", whole_and(contiguous_));
    if (interleaved_ && lanes.shape().width > 1)
      offer(Access::interleaved, "interleaved", whole_and(interleaved_));
    if (lanes.vectors_can(masks_and_shuffles)) offer(Access::masked, "masked", contiguous_);
    finish(Access::strided);
  }
  joined->moveAfter(builder_.GetInsertBlock());
  builder_.SetInsertPoint(joined);
  return ends;
}

llvm::Value* ArrayGroup::interleaved_address(Lanes& lanes, const Pass& pass, unsigned part,
                                             std::size_t vector) const {
  llvm::Value* start =
      lanes.element(arrays_[0].data, builder_.CreateMul(pass.first, builder_.getInt64(arrays_.size())));
  return lanes.element(start, ((part * arrays_.size()) + vector) * lanes.shape().width);
}

std::vector<Reals> ArrayGroup::load_interleaved(Lanes& lanes, const Pass& pass) const {
  const std::size_t count = arrays_.size();
  std::vector<Reals> values(count, Reals(lanes, {}));
  for (unsigned k = 0; k < lanes.shape().parts; ++k) {
    if (lanes.vectors_can(arm_structures)) {
      const auto columns = arm::load_interleaved(lanes, interleaved_address(lanes, pass, k, 0), count);
      for (std::size_t i = 0; i < count; ++i) values[i].parts[k] = columns[i];
      continue;
    }
    std::vector<llvm::Value*> block(count);
    for (std::size_t i = 0; i < count; ++i)
      block[i] = builder_.CreateAlignedLoad(lanes.real_type(), interleaved_address(lanes, pass, k, i),
                                            element_alignment);
    for (std::size_t i = 0; i < count; ++i) {
      if (used_[i])
        values[i].parts[k] = shuffle(builder_, block, lanes.shape().width,
                                     [&](std::size_t lane) { return (lane * count) + i; });
    }
  }
  return values;
}

void ArrayGroup::store_interleaved(Lanes& lanes, std::span<const Reals> values, const Pass& pass) const {
  const std::size_t count = arrays_.size();
  const unsigned width = lanes.shape().width;
  for (unsigned k = 0; k < lanes.shape().parts; ++k) {
    std::vector<llvm::Value*> columns;
    for (const Reals& value : values) columns.push_back(lanes.part(value, k));
    if (lanes.vectors_can(arm_structures)) {
      arm::store_interleaved(lanes, columns, interleaved_address(lanes, pass, k, 0));
      continue;
    }
    for (std::size_t i = 0; i < count; ++i) {
      llvm::Value* vector = shuffle(builder_, columns, width, [&](std::size_t lane) {
        const std::size_t element = (i * width) + lane;
        return (element % count * width) + (element / count);
      });
      builder_.CreateAlignedStore(vector, interleaved_address(lanes, pass, k, i), element_alignment);
    }
  }
}

std::vector<Reals> ArrayGroup::load(Lanes& lanes, const Pass& pass) const {
  std::vector<Reals> merged(arrays_.size());
  std::vector<Array> read;
  for (std::size_t i = 0; i < arrays_.size(); ++i) {
    if (used_[i]) read.push_back(arrays_[i]);
  }
  if (read.empty()) return merged;
  const auto load_one = [&](Access access, const Array& array) {
    llvm::Value* start = lanes.element(array.data, pass.first);
    if (access == Access::whole) return lanes.load(start);
    const Truths active = active_in(lanes, pass);
    return lanes.reals([&](unsigned k) {
      return builder_.CreateMaskedLoad(lanes.real_type(),
                                       lanes.element(start, std::size_t{k} * lanes.shape().width),
                                       element_alignment, active.parts[k], lanes.part(Reals(idle_value), k));
    });
  };
  std::vector<std::vector<Reals>> by_access;
  const std::vector<llvm::BasicBlock*> ends = dispatch(lanes, pass, [&](Access access) {
    by_access.push_back(access == Access::interleaved ? load_interleaved(lanes, pass) : merged);
    if (access == Access::interleaved) return;
    const std::vector<Reals> copied =
        access == Access::strided ? load_strided(lanes, read, pass) : std::vector<Reals>();
    for (std::size_t i = 0, k = 0; i < arrays_.size(); ++i) {
      if (used_[i])
        by_access.back()[i] = access == Access::strided ? copied[k++] : load_one(access, arrays_[i]);
    }
  });
  for (std::size_t i = 0; i < arrays_.size(); ++i) {
    std::vector<Lanes::Arrival> arrivals;
    for (std::size_t access = 0; access < ends.size(); ++access)
      arrivals.push_back({by_access[access][i], ends[access]});
    if (used_[i]) merged[i] = lanes.merge(arrivals);
  }
  return merged;
}

void ArrayGroup::store(Lanes& lanes, std::span<const Reals> values, const Pass& pass) const {
  const auto store_masked = [&](const Reals& value, llvm::Value* start) {
    const Truths active = active_in(lanes, pass);
    lanes.each([&](unsigned k) {
      return builder_.CreateMaskedStore(lanes.part(value, k),
                                        lanes.element(start, std::size_t{k} * lanes.shape().width),
                                        element_alignment, active.parts[k]);
    });
  };
  dispatch(lanes, pass, [&](Access access) {
    if (access == Access::interleaved) store_interleaved(lanes, values, pass);
    if (access == Access::strided) store_strided(lanes, values, arrays_, pass);
    for (std::size_t i = 0; i < arrays_.size(); ++i) {
      if (access == Access::whole && pass.is_dense && !llvm::isa<llvm::Constant>(pass.left))
        prefetch_ahead(lanes, lanes.element(arrays_[i].data, pass.first));
      if (access == Access::whole) lanes.store(values[i], lanes.element(arrays_[i].data, pass.first));
      if (access == Access::masked) store_masked(values[i], lanes.element(arrays_[i].data, pass.first));
    }
  });
}

}  // namespace deckfn::codegen
