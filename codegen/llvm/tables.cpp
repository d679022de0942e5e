#include "codegen/llvm/tables.h"

#include <llvm/Analysis/VectorUtils.h>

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
      scan(method.size);
    } else if (method.kind == Method::registers) {
      halve_in_registers(method.steps);
    } else {
      if (method.kind == Method::buckets) start_at_bucket();
      halve_in_memory(method.steps);
    }
    return counts_;
  }

 private:
  [[nodiscard]] Truths passes(const Reals& knot) const { return inclusive_ ? knot <= x_ : knot < x_; }

  /// A vector's true lanes are -1.
  void scan(std::size_t size) {
    for (std::size_t i = 0; i < size; ++i) {
      const Truths passed = passes(Words{lanes_, knots_, 0}.real(i));
      counts_ = lanes_.each([&](unsigned k) {
        return builder_.CreateSub(counts_[k],
                                  builder_.CreateSExt(lanes_.part(passed, k), lanes_.integer_type()));
      });
    }
  }

  void advance(const Reals& probe, llvm::Value* step) {
    const Truths passed = passes(probe);
    counts_ = lanes_.each([&](unsigned k) {
      return builder_.CreateSelect(lanes_.part(passed, k), builder_.CreateAdd(counts_[k], step), counts_[k]);
    });
  }

  /// Only AVX-512 searches this way, and its packed tables are plain doubles.
  void halve_in_registers(unsigned steps) {
    const std::size_t size = std::size_t{1} << steps;
    advance(Words{lanes_, knots_, 0}.real((size / 2) - 1), lanes_.integer(size / 2));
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
  llvm::Type* pair_type = llvm::FixedVectorType::get(builder.getDoubleTy(), 2);
  const unsigned width = lanes.shape().width;
  std::array<Reals, columns_in_a_row> result;
  result.fill(Reals(lanes, {}));
  for (unsigned k = 0; k < lanes.shape().parts; ++k) {
    llvm::Value* starts = builder.CreateShl(indices[k], 2);
    // Loading into a part of a vector takes no shuffle, so the rows are read two columns at a time.
    const auto pairs = [&](unsigned first_lane, unsigned column) {
      llvm::SmallVector<llvm::Value*, 4> loaded;
      for (unsigned lane = first_lane; lane < width; lane += 2) {
        llvm::Value* row = lanes.element(rows, builder.CreateExtractElement(starts, lane));
        loaded.push_back(builder.CreateLoad(pair_type, lanes.element(row, column)));
      }
      return loaded.size() == 1 ? loaded[0] : llvm::concatenateVectors(builder, loaded);
    };
    for (unsigned column = 0; column < columns_in_a_row; column += 2) {
      const std::array even_and_odd = {pairs(0, column), pairs(1, column)};
      for (const unsigned side : {0U, 1U}) {
        llvm::SmallVector<int, 8> mask;
        for (unsigned lane = 0; lane < width; ++lane)
          mask.push_back(static_cast<int>((lane & ~1U) + side + (lane % 2 * width)));
        result[column + side].parts[k] = builder.CreateShuffleVector(even_and_odd[0], even_and_odd[1], mask);
      }
    }
  }
  return result;
}

Parts search_table(const Words& words, const Method& method, const Reals& x, bool inclusive) {
  return TableSearch(words, x, inclusive).run(method);
}

}  // namespace deckfn::codegen
