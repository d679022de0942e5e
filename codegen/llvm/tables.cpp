#include "codegen/llvm/tables.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/IR/Module.h>
#include <llvm/Support/BLAKE3.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "codegen/llvm/routine.h"
#include "codegen/llvm/x86.h"

namespace deckfn::codegen {
namespace {

/// A table is named by its content, so that a module, and a library of many, holds it once.
llvm::Value* table_address(Lanes& lanes, std::span<const double> table) {
  const llvm::ArrayRef bytes(reinterpret_cast<const std::uint8_t*>(table.data()), table.size_bytes());
  const std::string name = "deckfn.table." + llvm::toHex(llvm::BLAKE3::hash<16>(bytes), true);
  llvm::Module& module = lanes.module();
  if (llvm::GlobalVariable* known = module.getNamedGlobal(name)) return known;
  // As bytes, which LLVM writes in one piece.
  llvm::GlobalVariable* global =
      add_global(module, name, llvm::ConstantDataArray::get(module.getContext(), bytes));
  global->setLinkage(llvm::GlobalValue::LinkOnceODRLinkage);
  global->setVisibility(llvm::GlobalValue::HiddenVisibility);
  global->setComdat(module.getOrInsertComdat(name));
  global->setAlignment(llvm::Align(64));
  return global;
}

/// By scalar loads: on many Intel CPUs a security patch has made gather instructions several times slower.
Reals gather_entries(Lanes& lanes, llvm::Value* base, const Parts& indices) {
  llvm::IRBuilder<>& builder = lanes.builder();
  const unsigned width = lanes.shape().width;
  return lanes.reals([&](unsigned k) -> llvm::Value* {
    const auto entry = [&](llvm::Value* index) {
      return builder.CreateLoad(builder.getDoubleTy(), lanes.element(base, index));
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

/// Cuts the knots' range into equal buckets. The bucket of a value never decreases as it grows, so every
/// knot of an earlier bucket is below it, and only those of its own are left to search.
struct BucketIndex {
  double origin = 0;
  double scale = 0;
  /// For each bucket, the bits of the integer that counts the knots before it.
  std::vector<double> before;
  unsigned steps = 0;
};

BucketIndex index_buckets(std::span<const double> knots, std::size_t count) {
  BucketIndex index{knots.front(), static_cast<double>(count - 1) / (knots.back() - knots.front()), {}, 64};
  if (!std::isnormal(index.scale)) return index;
  std::vector<std::uint64_t> held(count);
  for (const double knot : knots) {
    ++held[static_cast<std::size_t>(
        std::nearbyint(std::min((knot - index.origin) * index.scale, static_cast<double>(count - 1))))];
  }
  index.steps = static_cast<unsigned>(std::bit_width(std::ranges::max(held)));
  std::uint64_t total = 0;
  for (const std::uint64_t own : held)
    index.before.push_back(std::bit_cast<double>(std::exchange(total, total + own)));
  return index;
}

/// More buckets are worth their room in the cache only if they save a step.
BucketIndex best_bucket_index(std::span<const double> knots) {
  constexpr std::size_t most_buckets_for_a_step = 8192;
  BucketIndex best = index_buckets(knots, knots.size());
  for (std::size_t count = 2 * knots.size(); count <= most_buckets_for_a_step && best.steps > 1; count *= 2) {
    if (BucketIndex finer = index_buckets(knots, count); finer.steps < best.steps) best = std::move(finer);
  }
  return best;
}

class TableSearch {
 public:
  TableSearch(Lanes& lanes, std::span<const double> knots, const Reals& x, bool inclusive)
      : lanes_(lanes), builder_(lanes.builder()), knots_(knots), x_(x), inclusive_(inclusive) {
    counts_.fill(lanes.integer(0));
  }

  Parts run() {
    auto steps = static_cast<unsigned>(std::bit_width(knots_.size()));
    if (knots_.size() <= (lanes_.vectors_can(x86_exponents) ? 2U : 8U)) {
      for (const double knot : knots_) advance(knot, lanes_.integer(1));
    } else if (knots_.size() < lanes_.largest_permuted_table()) {
      halve_in_registers(steps);
    } else {
      const BucketIndex index =
          lanes_.shape().width > 1 ? best_bucket_index(knots_) : index_buckets(knots_, knots_.size());
      if (index.steps + 1 < steps) {
        start_at_bucket(index);
        steps = index.steps;
      }
      halve_in_memory(steps);
    }
    return counts_;
  }

 private:
  /// NaN is passed by no value, so a probe past the end needs no test.
  [[nodiscard]] std::vector<double> padded_to(std::size_t size) const {
    std::vector<double> padded(knots_.begin(), knots_.end());
    padded.resize(size, ir::math::not_a_number);
    return padded;
  }

  void advance(const Reals& probe, llvm::Value* step) {
    const Truths passed = inclusive_ ? probe <= x_ : probe < x_;
    counts_ = lanes_.each([&](unsigned k) {
      return builder_.CreateSelect(lanes_.part(passed, k), builder_.CreateAdd(counts_[k], step), counts_[k]);
    });
  }

  void halve_in_registers(unsigned steps) {
    const std::size_t size = std::size_t{1} << steps;
    const std::vector<double> padded = padded_to(size);
    advance(padded[(size / 2) - 1], lanes_.integer(size / 2));
    for (std::size_t step = size / 4; step > 0; step /= 2) {
      advance(x86::permute(lanes_, std::span(padded).subspan(step - 1), counts_), lanes_.integer(step));
    }
  }

  void start_at_bucket(const BucketIndex& index) {
    const Reals position = (x_ - index.origin) * index.scale;
    const Reals bucket = ir::math::at_most(lanes_, lanes_.select(position > 0.0, position, 0.0),
                                           static_cast<double>(index.before.size() - 1));
    const Reals before = read_table(lanes_, index.before, lanes_.to_integers(bucket));
    counts_ = lanes_.each([&](unsigned k) { return lanes_.bits(before, k); });
  }

  void halve_in_memory(unsigned steps) {
    constexpr unsigned most_unrolled_steps = 3;
    const std::size_t reach = std::size_t{1} << steps;
    llvm::Value* base = table_address(lanes_, padded_to(knots_.size() + reach));
    const auto probe = [&](llvm::Value* step) {
      advance(gather_entries(lanes_, lanes_.element(base, builder_.CreateSub(step, builder_.getInt64(1))),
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

  Lanes& lanes_;
  llvm::IRBuilder<>& builder_;
  std::span<const double> knots_;
  Reals x_;
  bool inclusive_;
  Parts counts_{};
};

}  // namespace

Reals read_table(Lanes& lanes, std::span<const double> table, const Parts& indices) {
  if (table.size() <= lanes.largest_permuted_table()) return x86::permute(lanes, table, indices);
  return gather_entries(lanes, table_address(lanes, table), indices);
}

bool reads_rows(const Lanes& lanes, std::size_t size) {
  return lanes.shape().width >= columns_in_a_row && size > lanes.largest_permuted_table();
}

std::array<Reals, columns_in_a_row> read_rows(Lanes& lanes, std::span<const ir::Table* const> columns,
                                              const Parts& indices) {
  std::vector<double> rows(columns[0]->size() * columns_in_a_row);
  for (std::size_t column = 0; column < columns.size(); ++column) {
    for (std::size_t row = 0; row < columns[column]->size(); ++row)
      rows[(row * columns_in_a_row) + column] = (*columns[column])[row];
  }
  llvm::IRBuilder<>& builder = lanes.builder();
  llvm::Value* base = table_address(lanes, rows);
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
      return builder.CreateLoad(row_type, lanes.element(base, builder.CreateExtractElement(starts, lane)));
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

Parts search_table(Lanes& lanes, std::span<const double> knots, const Reals& x, bool inclusive) {
  return TableSearch(lanes, knots, x, inclusive).run();
}

}  // namespace deckfn::codegen
