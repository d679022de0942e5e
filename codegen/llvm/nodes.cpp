#include "codegen/llvm/nodes.h"

#include <set>

#include "codegen/llvm/arm.h"
#include "codegen/llvm/division.h"
#include "codegen/llvm/routine.h"
#include "codegen/llvm/tables.h"
#include "codegen/llvm/x86.h"
#include "ir/walk.h"

namespace deckfn::codegen {

using ir::NodeId;
using ir::Op;

template <class Make>
auto NodeEmitter::hoisted_if_uniform(NodeId id, Make make) {
  if (!around_.before_loop || plan_.varying[id]) return make();
  const llvm::IRBuilderBase::InsertPointGuard guard(lanes_.builder());
  lanes_.builder().SetInsertPoint(around_.before_loop);
  return make();
}

void NodeEmitter::emit(std::span<const NodeId> nodes, llvm::function_ref<void(NodeId)> done) {
  const auto emit_each = [&](std::span<const NodeId> run) {
    for (const NodeId id : run) {
      current_ = id;
      values_[id] = ir::evaluate_node(*this, plan_.graph[id], id);
      if (done) done(id);
    }
  };
  while (!nodes.empty()) {
    const NodeId guard = plan_.guard[nodes[0]];
    const std::span run(nodes.begin(),
                        std::ranges::find_if(nodes, [&](NodeId id) { return plan_.guard[id] != guard; }));
    nodes = nodes.subspan(run.size());
    if (guard == Plan::no_guard) {
      emit_each(run);
      continue;
    }
    std::set<NodeId> read_later;
    for (const NodeId later : nodes) {
      for (const NodeId operand : plan_.graph[later].operands()) {
        if (std::ranges::binary_search(run, operand)) read_later.insert(operand);
      }
    }
    llvm::Value* is_needed = lanes_.any(truth(guard));
    // What is fetched or converted inside the branch is of no use after it.
    auto outer = values_;
    const std::vector<Reals> results = lanes_.only_if(is_needed, [&] {
      emit_each(run);
      std::vector<Reals> kept;
      kept.reserve(read_later.size());
      for (const NodeId id : read_later) kept.push_back(real(id));
      return kept;
    });
    values_ = std::move(outer);
    for (auto result = results.begin(); const NodeId id : read_later) values_[id] = *result++;
  }
}

NodeEmitter::Result NodeEmitter::search(const ir::Node& node, NodeId id) {
  return search_table(words_of(id), methods_[id], real(node.operand[0]), node.op == Op::count_up_to);
}

Reals NodeEmitter::real(NodeId id) {
  if (methods_[id].kind == Method::constant) return words_of(id).real(0);
  Result& forms = values_[id];
  if (forms.real) return *forms.real;
  if (forms.truth) return forms.real.emplace(lanes_.select(*forms.truth, 1.0, 0.0));
  if (forms.count) return forms.real.emplace(lanes_.from_integers(*forms.count));
  return forms.real.emplace(hoisted_if_uniform(id, [&] { return around_.fetch(id); }));
}

Truths NodeEmitter::truth(NodeId id) {
  Result& forms = values_[id];
  if (forms.truth) return *forms.truth;
  if (methods_[id].kind == Method::constant) return real(id) != 0.0;
  const Reals value = real(id);
  return forms.truth.emplace(hoisted_if_uniform(id, [&] { return value != 0.0; }));
}

Parts NodeEmitter::index_of(NodeId lookup) {
  const NodeId index = plan_.graph[lookup].operand[0];
  if (const auto& count = values_[index].count; count && methods_[lookup].index_fits) return *count;
  const Reals wanted = real(index);
  return lanes_.to_integers(
      lanes_.to_whole(Op::trunc, clamped_index(lanes_, wanted, words_of(lookup).real(1))));
}

Reals NodeEmitter::look_up(const ir::Node& /*node*/, NodeId id) {
  const Method& method = methods_[id];
  if (method.kind == Method::column) return real(id);
  const Parts indices = index_of(id);
  llvm::Value* table = words_of(id).address(0);
  if (method.kind == Method::registers && lanes_.vectors_can(arm_structures))
    return arm::permute(lanes_, table, indices);
  if (method.kind == Method::registers) return x86::permute(lanes_, table, 0, method.size, indices);
  if (method.kind == Method::memory) return gather_entries(lanes_, table, indices);
  const auto entries = read_rows(lanes_, table, indices);
  for (std::size_t i = 1; (id = methods_[id].next_column) != 0; ++i) values_[id].real = entries[i];
  return entries[0];
}

Reals NodeEmitter::apply(const ir::Node& node, const Reals& a, const Reals& b, const Reals& c) {
  const Words words = words_of(current_);
  switch (methods_[current_].kind) {
    case Method::short_division: return divide(words, a, b);
    case Method::untested_division: return lanes_.mad(a, words.real(0), a * words.real(1));
    case Method::corrected_division: {
      const NodeId by = node.operand[1];
      return divide(lanes_, a, b, hoisted_if_uniform(by, [&] { return prepare_divisor(lanes_, real(by)); }));
    }
    case Method::known_logarithm:
      return ir::math::pow_from_log<Lanes>(lanes_, a, b, {words.real(0), words.real(1)});
    default: break;
  }
  if (plan_.section_of(current_).outlines_maths && ir::info(node.op).kind == ir::OpKind::inlined)
    return call_outlined(node.op, a, b);
  return ir::math::compute(lanes_, node.op, a, b, c);
}

Reals NodeEmitter::call_outlined(Op op, const Reals& a, const Reals& b) {
  const std::string name =
      "deckfn." + std::string(ir::info(op).name) + "." + std::to_string(lanes_.shape().width);
  const std::size_t arity = ir::info(op).arity;
  llvm::Function* routine = lanes_.module().getFunction(name);
  if (!routine) {
    routine = add_routine(lanes_.module(), name, lanes_.real_type(), std::vector(arity, lanes_.real_type()));
    llvm::IRBuilder<> builder(&routine->getEntryBlock());
    Lanes inner(builder, lanes_.target(), {lanes_.shape().width, 1});
    const Reals first(inner, {routine->getArg(0)});
    const Reals second(inner, {routine->getArg(static_cast<unsigned>(arity - 1))});
    builder.CreateRet(inner.part(ir::math::compute(inner, op, first, second, {}), 0));
  }
  return lanes_.reals([&](unsigned k) {
    const std::array operands = {lanes_.part(a, k), lanes_.part(b, k)};
    return lanes_.builder().CreateCall(routine, llvm::ArrayRef(operands.data(), arity));
  });
}

Reals NodeEmitter::call(const ir::Node& result, NodeId id) {
  if (const auto& with_earlier_result = values_[id].real) return *with_earlier_result;
  llvm::IRBuilder<>& builder = lanes_.builder();
  const std::size_t stride = lanes_.shape().lanes();
  if (!call_buffer_) call_buffer_ = lanes_.buffer(plan_.graph.largest_call() * stride);
  const ir::Call call = plan_.graph.call_at(result.operand[0]);
  for (std::size_t i = 0; i < call.arguments.size(); ++i)
    lanes_.store(real(call.arguments[i]), lanes_.element(call_buffer_, i * stride));
  llvm::Value* results = lanes_.element(call_buffer_, call.arguments.size() * stride);
  llvm::Type* pointer = builder.getPtrTy();
  auto* type = llvm::FunctionType::get(
      builder.getVoidTy(), {pointer, builder.getInt64Ty(), pointer, pointer, builder.getInt64Ty()}, false);
  const Words bound{lanes_, around_.context, 2 * call.external};
  llvm::Value* callee = bound.address(0);
  builder.CreateCall(
      type, callee,
      {bound.address(1), around_.active_lanes(), call_buffer_, results, builder.getInt64(stride)});
  for (const NodeId each : plan_.results_of.at(result.operand[0])) {
    if (each >= id && each <= around_.last_node)
      values_[each].real = lanes_.load(lanes_.element(results, plan_.graph[each].payload * stride));
  }
  return real(id);
}

}  // namespace deckfn::codegen
