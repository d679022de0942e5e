#include "codegen/llvm/tables.h"

#include "codegen/llvm/x86.h"

namespace deckfn::codegen {
namespace {

class TableSearch {
 public:
  TableSearch(const Words& words, const Reals& x, bool inclusive)
      : words_(words),
        lanes_(words.lanes),
        builder_(lanes_.builder()),
        knots_(words.address(0)),
        x_(x),
        inclusive_(inclusive) {
    counts_.fill(lanes_.integer(0));
  }

  Parts run(const Method& method) {
    if (method.kind == Method::scan) {
      for (std::size_t i = 0; i < method.size; ++i)
        advance(Words{lanes_, knots_, 0}.real(i), lanes_.integer(1));
    } else if (method.kind == Method::registers) {
      halve_in_registers(method.steps);
    } else {
      if (method.kind == Method::buckets) start_at_bucket();
      halve_in_memory(method.steps);
    }
    return counts_;
  }

 private:
  void advance(const Reals& probe, llvm::Value* step) {
    const Truths passed = inclusive_ ? probe <= x_ : probe < x_;
    counts_ = lanes_.each([&](unsigned k) {
      return builder_.CreateSelect(lanes_.part(passed, k), builder_.CreateAdd(counts_[k], step), counts_[k]);
    });
  }

  void halve_in_registers(unsigned steps) {
    const std::size_t size = std::size_t{1} << steps;
    advance(x86::packed_entry(lanes_, knots_, (size / 2) - 1), lanes_.integer(size / 2));
    for (std::size_t step = size / 4; step > 0; step /= 2)
      advance(x86::permute(lanes_, knots_, step - 1, size - step + 1, counts_), lanes_.integer(step));
  }

  void start_at_bucket() {
    const Reals position = (x_ - words_.real(3)) * words_.real(4);
    const Reals bucket = clamped_index(lanes_, position, words_.real(1));
    const Reals before = gather_entries(lanes_, words_.address(2), lanes_.to_integers(bucket));
    counts_ = lanes_.each([&](unsigned k) { return lanes_.bits(before, k); });
  }

  void halve_in_memory(unsigned steps) {
    constexpr unsigned most_unrolled_steps = 3;
    const std::size_t reach = std::size_t{1} << steps;
    const auto probe = [&](llvm::Value* step) {
      advance(gather_entries(lanes_, lanes_.element(knots_, builder_.CreateSub(step, builder_.getInt64(1))),
                             counts_),
              lanes_.splat(step));
    };
    if (steps <= most_unrolled_steps) {
      for (std::size_t step = reach / 2; step > 0; step /= 2) probe(builder_.getInt64(step));
      return;
    }
    llvm::BasicBlock* before = builder_.GetInsertBlock();
    llvm::BasicBlock* loop = lanes_.new_block("search");
    llvm::BasicBlock* after = lanes_.new_block("search.done");
    builder_.CreateBr(loop);
    builder_.SetInsertPoint(loop);
    const auto carried = [&](llvm::Value* first) {
      llvm::PHINode* value = builder_.CreatePHI(first->getType(), 2);
      value->addIncoming(first, before);
      return value;
    };
    llvm::PHINode* step = carried(builder_.getInt64(reach / 2));
    const Parts entering = counts_ = lanes_.each([&](unsigned k) { return carried(counts_[k]); });
    probe(step);
    for (unsigned k = 0; k < lanes_.shape().parts; ++k)
      llvm::cast<llvm::PHINode>(entering[k])->addIncoming(counts_[k], loop);
    llvm::Value* next = builder_.CreateLShr(step, 1);
    step->addIncoming(next, loop);
    builder_.CreateCondBr(builder_.CreateIsNotNull(next), loop, after);
    builder_.SetInsertPoint(after);
  }

  const Words& words_;
  Lanes& lanes_;
  llvm::IRBuilder<>& builder_;
  llvm::Value* knots_;
  Reals x_;
  bool inclusive_;
  Parts counts_{};
};

}  // namespace

Reals gather_entries(Lanes& lanes, llvm::Value* table, const Parts& indices) {
  llvm::IRBuilder<>& builder = lanes.builder();
  const unsigned width = lanes.shape().width;
  return lanes.reals([&](unsigned k) -> llvm::Value* {
    const auto entry = [&](llvm::Value* index) {
      return builder.CreateLoad(builder.getDoubleTy(), lanes.element(table, index));
    };
    if (width == 1) return entry(indices[k]);
    llvm::Value* entries = llvm::PoisonValue::get(lanes.real_type());
    for (unsigned lane = 0; lane < width; ++lane) {
      entries =
          builder.CreateInsertElement(entries, entry(builder.CreateExtractElement(indices[k], lane)), lane);
    }
    return entries;
  });
}

Reals clamped_index(Lanes& lanes, const Reals& index, const Reals& last) {
  const Reals positive = lanes.select(index > 0.0, index, 0.0);
  return lanes.select(positive > last, last, positive);
}

std::array<Reals, columns_in_a_row> read_rows(Lanes& lanes, llvm::Value* rows, const Parts& indices) {
  llvm::IRBuilder<>& builder = lanes.builder();
  llvm::Type* row_type = llvm::FixedVectorType::get(builder.getDoubleTy(), columns_in_a_row);
  const int width = static_cast<int>(lanes.shape().width);
  // Shuffles each group of four lanes alike; 4 to 7 stand for the lanes of `b`.
  const auto mix = [&](llvm::Value* a, llvm::Value* b, std::array<int, 4> picks) {
    llvm::SmallVector<int, 8> mask;
    for (int group = 0; group < width; group += 4) {
      for (const int pick : picks) mask.push_back(group + (pick % 4) + (pick / 4 * width));
    }
    return builder.CreateShuffleVector(a, b, mask);
  };
  std::array<Reals, columns_in_a_row> result;
  result.fill(Reals(lanes, {}));
  for (unsigned k = 0; k < lanes.shape().parts; ++k) {
    llvm::Value* starts = builder.CreateShl(indices[k], 2);
    const auto row = [&](std::uint64_t lane) {
      return builder.CreateLoad(row_type, lanes.element(rows, builder.CreateExtractElement(starts, lane)));
    };
    std::array<llvm::Value*, 4> square{};
    for (std::size_t lane = 0; lane < square.size(); ++lane) {
      square[lane] = row(lane);
      if (width == 8)
        square[lane] = builder.CreateShuffleVector(square[lane], row(lane + 4), {0, 1, 2, 3, 4, 5, 6, 7});
    }
    for (const int odd : {0, 1}) {
      llvm::Value* upper = mix(square[0], square[1], {odd, 4 + odd, 2 + odd, 6 + odd});
      llvm::Value* lower = mix(square[2], square[3], {odd, 4 + odd, 2 + odd, 6 + odd});
      result[odd].parts[k] = mix(upper, lower, {0, 1, 4, 5});
      result[odd + 2].parts[k] = mix(upper, lower, {2, 3, 6, 7});
    }
  }
  return result;
}

Parts search_table(const Words& words, const Method& method, const Reals& x, bool inclusive) {
  return TableSearch(words, x, inclusive).run(method);
}

}  // namespace deckfn::codegen
