#include "codegen/data.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <map>
#include <utility>

#include "codegen/exact_division.h"
#include "ir/math/logarithm.h"
#include "ir/math/scalar.h"
#include "ir/negligible.h"

namespace deckfn::codegen {
namespace {

using ir::NodeId;
using ir::Op;

/// Each adds a rare path.
constexpr std::size_t most_multiplied_divisions = 8;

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

class DataBuilder {
 public:
  DataBuilder(const Plan& plan, const Target& target, KernelData& data)
      : plan_(plan), graph_(plan.graph), target_(target), data_(data), methods_(graph_.size()) {}

  std::vector<Method> run() {
    data_.words.resize(std::max(data_.words.size(), parameters_word(graph_) + 1));
    for (NodeId id = 0; id < graph_.size(); ++id) {
      if (graph_[id].op == Op::constant) add(id, Method::constant, {graph_[id].value()});
    }
    for (const Stage& stage : plan_.once.stages) lay_out(stage, 1);
    for (const Stage& stage : plan_.each_pass.stages) lay_out(stage, plan_.shape.width);
    return std::move(methods_);
  }

 private:
  void lay_out(const Stage& stage, unsigned width) {
    const std::size_t permuted = width == target_.width ? target_.permuted_entries : 0;
    // Past 8 entries, a narrow permute takes more shuffles than a row does.
    if (width > 1) link_columns(stage, permuted >= 32 ? permuted : std::min<std::size_t>(permuted, 8));
    for (const NodeId id : stage) {
      const ir::Node& node = graph_[id];
      if (node.op == Op::count_below || node.op == Op::count_up_to) add_search(id, permuted);
      if (node.op == Op::lookup && methods_[id].kind != Method::column) add_look_up(id, permuted);
      if (node.op == Op::div && plan_.varying[id] && !plan_.varying[node.operand[1]]) add_division(id);
      if (node.op == Op::pow && !plan_.section_of(id).outlines_maths) add_power(id);
    }
  }

  void add(NodeId id, Method::Kind kind, std::initializer_list<double> words) {
    methods_[id].kind = kind;
    methods_[id].word = static_cast<std::uint32_t>(data_.words.size());
    for (const double word : words) data_.words.push_back(std::bit_cast<std::uint64_t>(word));
  }

  /// Nodes that read the same `key` in the same way share one array, which `make` gives.
  template <class Make>
  void add_array(NodeId id, std::size_t word, std::vector<std::uint64_t> key, Make make) {
    key.insert(key.end(), {methods_[id].kind, word, graph_[id].op == Op::lookup});
    std::shared_ptr<const DataArray>& array = arrays_[key];
    if (!array) array = std::make_shared<const DataArray>(make());
    data_.arrays.emplace_back(methods_[id].word + word, array);
  }

  void add_search(NodeId id, std::size_t permuted) {
    const ir::Table& knots = graph_.table_of(graph_[id]);
    Method& method = methods_[id];
    method.steps = static_cast<std::uint8_t>(std::bit_width(knots.size()));
    // Halving beats comparing with each knot only where a permute is one instruction.
    if (knots.size() <= (permuted >= 32 ? 2 : std::max<std::size_t>(permuted, 8))) {
      add(id, Method::scan, {0});
      method.size = static_cast<std::uint8_t>(knots.size());
    } else if (knots.size() < permuted) {
      add(id, Method::registers, {0});
    } else if (const BucketIndex& index = bucket_index(id); index.steps + 1 < method.steps) {
      add(id, Method::buckets,
          {0, static_cast<double>(index.before.size() - 1), 0, index.origin, index.scale});
      method.steps = static_cast<std::uint8_t>(index.steps);
      add_array(id, 2, {graph_[id].payload}, [&] { return index.before; });
    } else {
      add(id, Method::memory, {0});
    }
    add_array(id, 0, {graph_[id].payload}, [&] {
      std::vector<double> padded = knots;
      const bool in_registers = method.kind == Method::registers;
      padded.resize((in_registers ? 0 : knots.size()) + (std::size_t{1} << method.steps),
                    ir::math::not_a_number);
      return in_registers ? packed_for_registers(padded, target_) : padded;
    });
  }

  const BucketIndex& bucket_index(NodeId id) {
    const auto [known, is_new] = indexes_.try_emplace(graph_[id].payload);
    if (is_new) known->second = best_bucket_index(graph_.table_of(graph_[id]));
    return known->second;
  }

  /// Joins look-ups at one index into rows, so that a point takes one load and one cache line for all of
  /// them.
  void link_columns(const Stage& stage, std::size_t permuted) {
    std::map<std::pair<NodeId, std::size_t>, std::pair<NodeId, std::size_t>> open_rows;
    NodeId guard = Plan::no_guard;
    for (const NodeId id : stage) {
      if (guard != plan_.guard[id]) open_rows.clear();
      guard = plan_.guard[id];
      if (graph_[id].op != Op::lookup || graph_.table_of(graph_[id]).size() <= permuted) continue;
      auto& [last, count] = open_rows[{graph_[id].operand[0], graph_.table_of(graph_[id]).size()}];
      if (count++ % columns_in_a_row > 0) {
        methods_[last].next_column = id;
        methods_[id].kind = Method::column;
      }
      last = id;
    }
  }

  void add_look_up(NodeId id, std::size_t permuted) {
    const ir::Table& table = graph_.table_of(graph_[id]);
    const ir::Node& index = graph_[graph_[id].operand[0]];
    Method& method = methods_[id];
    method.index_fits = (index.op == Op::count_below || index.op == Op::count_up_to) &&
                        graph_.table_of(index).size() < table.size();
    std::vector<std::uint64_t> columns;
    for (NodeId column = id; column != 0; column = methods_[column].next_column)
      columns.push_back(graph_[column].payload);
    const Method::Kind apart = table.size() <= permuted ? Method::registers : Method::memory;
    add(id, columns.size() > 1 ? Method::row : apart, {0, static_cast<double>(table.size() - 1)});
    // In whole vectors of 8, so that tables of nearly the same size share their code.
    if (method.kind == Method::registers)
      method.size = static_cast<std::uint8_t>(std::max<std::size_t>(8, std::bit_ceil(table.size())));
    add_array(id, 0, columns, [&] {
      if (method.kind == Method::row) return rows_of(columns);
      return method.kind == Method::registers ? packed_for_registers(table, target_) : table;
    });
  }

  [[nodiscard]] std::vector<double> rows_of(const std::vector<std::uint64_t>& columns) const {
    std::vector<double> rows(graph_.tables()[columns[0]]->size() * columns_in_a_row);
    for (std::size_t column = 0; column < columns.size(); ++column) {
      const ir::Table& table = *graph_.tables()[columns[column]];
      for (std::size_t row = 0; row < table.size(); ++row)
        rows[(row * columns_in_a_row) + column] = table[row];
    }
    return rows;
  }

  void add_division(NodeId id) {
    if (plan_.each_pass.staged || !target_.can(fused_multiply_add) ||
        ++divisions_ > most_multiplied_divisions)
      return;
    const auto reciprocal = exact_reciprocal(graph_.constant_value(graph_[id].operand[1]).value_or(0));
    if (!reciprocal) return add(id, Method::corrected_division, {});
    if (negligible_.empty()) {
      std::vector roots = plan_.outputs;
      roots.push_back(plan_.status);
      negligible_ = ir::negligible_sizes(graph_, roots);
    }
    // Parts of one sign are right for zeros and infinities too.
    const bool is_safe = std::signbit(reciprocal->head) == std::signbit(reciprocal->tail) &&
                         negligible_[id] >= largest_inexact_quotient;
    add(id, is_safe ? Method::untested_division : Method::short_division,
        {reciprocal->head, reciprocal->tail});
  }

  void add_power(NodeId id) {
    const auto base = graph_.constant_value(graph_[id].operand[0]);
    if (!base) return;
    ir::math::Scalar scalar(target_.can(fused_multiply_add));
    const auto [head, tail] = ir::math::long_log(scalar, std::abs(*base));
    add(id, Method::known_logarithm, {head, tail});
  }

  const Plan& plan_;
  const ir::Graph& graph_;
  const Target& target_;
  KernelData& data_;
  std::vector<Method> methods_;
  std::map<std::vector<std::uint64_t>, std::shared_ptr<const DataArray>> arrays_;
  std::map<std::uint64_t, BucketIndex> indexes_;
  std::size_t divisions_ = 0;
  std::vector<double> negligible_;
};

}  // namespace

DataArray::DataArray(std::span<const double> values) : lines_((values.size() / 8) + 2) {
  std::memcpy(lines_.data(), values.data(), values.size_bytes());
}

std::vector<Method> lay_out_data(const Plan& plan, const Target& target, KernelData& data) {
  return DataBuilder(plan, target, data).run();
}

std::vector<double> packed_for_registers(std::span<const double> table, const Target& target) {
  std::vector<double> packed(32);
  if (target.can(x86_exponents)) {
    std::ranges::copy(table, packed.begin());
    return packed;
  }
  // AVX2 permutes only 32-bit words across a vector, so 32 low halves come first, and then the high ones.
  std::array<std::uint32_t, 64> halves{};
  for (std::size_t i = 0; i < table.size(); ++i) {
    halves[i] = static_cast<std::uint32_t>(std::bit_cast<std::uint64_t>(table[i]));
    halves[32 + i] = static_cast<std::uint32_t>(std::bit_cast<std::uint64_t>(table[i]) >> 32);
  }
  std::memcpy(packed.data(), halves.data(), sizeof halves);
  return packed;
}

}  // namespace deckfn::codegen
