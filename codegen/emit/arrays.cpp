#include "codegen/emit/arrays.h"

#include <llvm/IR/MDBuilder.h>

#include <algorithm>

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

llvm::Value* first_address(Lanes& lanes, const Array& array, const Pass& pass) {
  return lanes.element(array.data, lanes.builder().CreateMul(pass.first, array.stride));
}

llvm::Value* lane_addresses(Lanes& lanes, const Array& array, const Pass& pass, unsigned part) {
  llvm::IRBuilder<>& builder = lanes.builder();
  llvm::Value* start =
      builder.CreateAdd(pass.first, builder.getInt64(std::uint64_t{part} * lanes.shape().width));
  llvm::Value* base = first_address(lanes, array, {start, nullptr});
  return lanes.element(base, builder.CreateMul(lanes.splat(array.stride), lane_numbers(lanes, 0)));
}

/// Without masked accesses, a lane past the end stands for the last point.
llvm::Value* clamped_address(Lanes& lanes, const Array& array, const Pass& pass, unsigned lane) {
  llvm::IRBuilder<>& builder = lanes.builder();
  llvm::Value* last = builder.CreateSub(pass.left, builder.getInt64(1));
  llvm::Value* point = builder.CreateAdd(
      pass.first, builder.CreateBinaryIntrinsic(llvm::Intrinsic::umin, last, builder.getInt64(lane)));
  return first_address(lanes, array, {point, nullptr});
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

Reals load_strided(Lanes& lanes, const Array& array, const Pass& pass) {
  llvm::IRBuilder<>& builder = lanes.builder();
  const unsigned width = lanes.shape().width;
  if (width > 1 && lanes.isa() != Isa::baseline) {
    const Truths active = active_in(lanes, pass);
    return lanes.reals([&](unsigned k) {
      return builder.CreateMaskedGather(lanes.real_type(), lane_addresses(lanes, array, pass, k),
                                        element_alignment, active.parts[k], lanes.part(Reals(idle_value), k));
    });
  }
  return lanes.reals([&](unsigned k) {
    llvm::Value* values = llvm::PoisonValue::get(lanes.real_type());
    for (unsigned lane = 0; lane < width; ++lane) {
      llvm::Value* value =
          builder.CreateLoad(builder.getDoubleTy(), clamped_address(lanes, array, pass, (k * width) + lane));
      values = width == 1 ? value : builder.CreateInsertElement(values, value, lane);
    }
    return values;
  });
}

void store_strided(Lanes& lanes, const Reals& values, const Array& array, const Pass& pass) {
  llvm::IRBuilder<>& builder = lanes.builder();
  if (lanes.uses(Isa::avx512)) {
    const Truths active = active_in(lanes, pass);
    lanes.each([&](unsigned k) {
      return builder.CreateMaskedScatter(lanes.part(values, k), lane_addresses(lanes, array, pass, k),
                                         element_alignment, active.parts[k]);
    });
    return;
  }
  // Backwards, so that the last point's own lane is stored after those that stand for it.
  const unsigned width = lanes.shape().width;
  for (unsigned lane = lanes.shape().lanes(); lane-- > 0;) {
    llvm::Value* part = lanes.part(values, lane / width);
    llvm::Value* value = width == 1 ? part : builder.CreateExtractElement(part, lane % width);
    builder.CreateStore(value, clamped_address(lanes, array, pass, lane));
  }
}

ArrayGroup::ArrayGroup(Lanes& lanes, std::vector<Array> arrays, std::vector<bool> used)
    : lanes_(lanes),
      builder_(lanes.builder()),
      arrays_(std::move(arrays)),
      used_(std::move(used)),
      contiguous_(builder_.getTrue()) {
  for (std::size_t i = 0; i < arrays_.size(); ++i) {
    if (used_[i])
      contiguous_ =
          builder_.CreateAnd(builder_.CreateICmpEQ(arrays_[i].stride, builder_.getInt64(1)), contiguous_);
  }
  if (arrays_.size() < 2 || arrays_.size() > 4 || lanes_.isa() == Isa::baseline) return;
  // Unused arrays count too: the whole block is read, so all of it must be the caller's.
  interleaved_ = builder_.getTrue();
  for (std::size_t i = 0; i < arrays_.size(); ++i) {
    interleaved_ = builder_.CreateAnd(
        builder_.CreateICmpEQ(arrays_[i].stride, builder_.getInt64(arrays_.size())), interleaved_);
    if (i > 0)
      interleaved_ = builder_.CreateAnd(
          builder_.CreateICmpEQ(arrays_[i].data, lanes_.element(arrays_[0].data, i)), interleaved_);
  }
}

std::vector<llvm::BasicBlock*> ArrayGroup::dispatch(const Pass& pass, llvm::function_ref<void(Way)> access) {
  llvm::BasicBlock* joined = lanes_.new_block("joined");
  std::vector<llvm::BasicBlock*> ends;
  const auto finish = [&](Way way) {
    access(way);
    ends.push_back(builder_.GetInsertBlock());
    builder_.CreateBr(joined);
  };
  const auto offer = [&](Way way, const char* name, llvm::Value* fits) {
    llvm::BasicBlock* taken = lanes_.new_block(name);
    llvm::BasicBlock* otherwise = lanes_.new_block("otherwise");
    builder_.CreateCondBr(fits, taken, otherwise,
                          llvm::MDBuilder(builder_.getContext()).createBranchWeights(4, 1));
    builder_.SetInsertPoint(taken);
    finish(way);
    builder_.SetInsertPoint(otherwise);
  };
  // The layout's test is folded into a bound on the points left, so that a pass makes one comparison.
  const auto full_and = [&](llvm::Value* layout) {
    const llvm::IRBuilderBase::InsertPoint here = builder_.saveIP();
    if (auto* test = llvm::dyn_cast<llvm::Instruction>(layout)) builder_.SetInsertPoint(test->getNextNode());
    llvm::Value* fewest =
        builder_.CreateSelect(layout, builder_.getInt64(lanes_.shape().lanes()), builder_.getInt64(~0ULL));
    builder_.restoreIP(here);
    return builder_.CreateICmpUGE(pass.left, fewest);
  };
  offer(Way::whole, "whole", full_and(contiguous_));
  if (interleaved_) offer(Way::interleaved, "interleaved", full_and(interleaved_));
  if (lanes_.isa() != Isa::baseline) offer(Way::masked, "masked", contiguous_);
  finish(Way::strided);
  joined->moveAfter(builder_.GetInsertBlock());
  builder_.SetInsertPoint(joined);
  return ends;
}

llvm::Value* ArrayGroup::interleaved_address(const Pass& pass, unsigned part, std::size_t vector) {
  llvm::Value* start =
      lanes_.element(arrays_[0].data, builder_.CreateMul(pass.first, builder_.getInt64(arrays_.size())));
  return lanes_.element(start, ((part * arrays_.size()) + vector) * lanes_.shape().width);
}

std::vector<Reals> ArrayGroup::load_interleaved(const Pass& pass) {
  const std::size_t count = arrays_.size();
  std::vector<Reals> values(count, Reals(lanes_, {}));
  for (unsigned k = 0; k < lanes_.shape().parts; ++k) {
    std::vector<llvm::Value*> block(count);
    for (std::size_t i = 0; i < count; ++i)
      block[i] =
          builder_.CreateAlignedLoad(lanes_.real_type(), interleaved_address(pass, k, i), element_alignment);
    for (std::size_t i = 0; i < count; ++i) {
      if (used_[i])
        values[i].parts[k] = shuffle(builder_, block, lanes_.shape().width,
                                     [&](std::size_t lane) { return (lane * count) + i; });
    }
  }
  return values;
}

void ArrayGroup::store_interleaved(std::span<const Reals> values, const Pass& pass) {
  const std::size_t count = arrays_.size();
  const unsigned width = lanes_.shape().width;
  for (unsigned k = 0; k < lanes_.shape().parts; ++k) {
    std::vector<llvm::Value*> columns;
    for (const Reals& value : values) columns.push_back(lanes_.part(value, k));
    for (std::size_t i = 0; i < count; ++i) {
      llvm::Value* vector = shuffle(builder_, columns, width, [&](std::size_t lane) {
        const std::size_t element = (i * width) + lane;
        return (element % count * width) + (element / count);
      });
      builder_.CreateAlignedStore(vector, interleaved_address(pass, k, i), element_alignment);
    }
  }
}

std::vector<Reals> ArrayGroup::load(const Pass& pass) {
  std::vector<Reals> merged(arrays_.size());
  if (std::ranges::find(used_, true) == used_.end()) return merged;
  const auto load_one = [&](Way way, const Array& array) {
    if (way == Way::strided) return load_strided(lanes_, array, pass);
    llvm::Value* start = lanes_.element(array.data, pass.first);
    if (way == Way::whole) return lanes_.load(start);
    const Truths active = active_in(lanes_, pass);
    return lanes_.reals([&](unsigned k) {
      return builder_.CreateMaskedLoad(lanes_.real_type(),
                                       lanes_.element(start, std::size_t{k} * lanes_.shape().width),
                                       element_alignment, active.parts[k], lanes_.part(Reals(idle_value), k));
    });
  };
  std::vector<std::vector<Reals>> by_way;
  const std::vector<llvm::BasicBlock*> ends = dispatch(pass, [&](Way way) {
    by_way.push_back(way == Way::interleaved ? load_interleaved(pass) : merged);
    for (std::size_t i = 0; i < arrays_.size() && way != Way::interleaved; ++i) {
      if (used_[i]) by_way.back()[i] = load_one(way, arrays_[i]);
    }
  });
  for (std::size_t i = 0; i < arrays_.size(); ++i) {
    std::vector<Lanes::Arrival> arrivals;
    for (std::size_t way = 0; way < ends.size(); ++way) arrivals.push_back({by_way[way][i], ends[way]});
    if (used_[i]) merged[i] = lanes_.merge(arrivals);
  }
  return merged;
}

void ArrayGroup::store(std::span<const Reals> values, const Pass& pass) {
  const auto store_masked = [&](const Reals& value, llvm::Value* start) {
    const Truths active = active_in(lanes_, pass);
    lanes_.each([&](unsigned k) {
      return builder_.CreateMaskedStore(lanes_.part(value, k),
                                        lanes_.element(start, std::size_t{k} * lanes_.shape().width),
                                        element_alignment, active.parts[k]);
    });
  };
  dispatch(pass, [&](Way way) {
    if (way == Way::interleaved) store_interleaved(values, pass);
    for (std::size_t i = 0; i < arrays_.size(); ++i) {
      if (way == Way::whole) lanes_.store(values[i], lanes_.element(arrays_[i].data, pass.first));
      if (way == Way::masked) store_masked(values[i], lanes_.element(arrays_[i].data, pass.first));
      if (way == Way::strided) store_strided(lanes_, values[i], arrays_[i], pass);
    }
  });
}

}  // namespace deckfn::codegen
