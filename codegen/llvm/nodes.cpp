#include "codegen/llvm/nodes.h"

#include "codegen/llvm/division.h"
#include "codegen/llvm/routine.h"
#include "codegen/llvm/tables.h"
#include "ir/math/scalar.h"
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

void NodeEmitter::emit(NodeId id) { values_[id] = ir::evaluate_node(*this, plan_.graph[id], id); }

NodeEmitter::Result NodeEmitter::search(const ir::Node& node, NodeId /*id*/) {
  return search_table(lanes_, plan_.graph.table_of(node), real(node.operand[0]), node.op == Op::count_up_to);
}

Reals NodeEmitter::real(NodeId id) {
  if (const auto constant = plan_.graph.constant_value(id)) return *constant;
  Result& forms = values_[id];
  if (forms.real) return *forms.real;
  if (forms.truth) return forms.real.emplace(lanes_.select(*forms.truth, 1.0, 0.0));
  if (forms.count) return forms.real.emplace(lanes_.from_integers(*forms.count));
  return forms.real.emplace(hoisted_if_uniform(id, [&] { return around_.fetch(id); }));
}

Truths NodeEmitter::truth(NodeId id) {
  Result& forms = values_[id];
  if (forms.truth) return *forms.truth;
  const Reals value = real(id);
  return forms.truth.emplace(hoisted_if_uniform(id, [&] { return value != 0.0; }));
}

Parts NodeEmitter::index_into(const ir::Table& table, NodeId id) {
  if (const auto& count = values_[id].count;
      count && plan_.graph.table_of(plan_.graph[id]).size() < table.size())
    return *count;
  const Reals index = real(id);
  const Reals clamped = ir::math::at_most(lanes_, lanes_.select(index > 0.0, index, 0.0),
                                          static_cast<double>(table.size() - 1));
  return lanes_.to_integers(lanes_.to_whole(Op::trunc, clamped));
}

Reals NodeEmitter::look_up(const ir::Node& node, NodeId id) {
  if (const auto& with_earlier_column = values_[id].real) return *with_earlier_column;
  const ir::Table& table = plan_.graph.table_of(node);
  const Parts indices = index_into(table, node.operand[0]);
  std::vector<NodeId> row{id};
  while (row.size() < columns_in_a_row && plan_.next_column.contains(row.back()))
    row.push_back(plan_.next_column.at(row.back()));
  if (row.size() == 1 || !reads_rows(lanes_, table.size())) return read_table(lanes_, table, indices);
  std::vector<const ir::Table*> columns;
  for (const NodeId lookup : row) columns.push_back(&plan_.graph.table_of(plan_.graph[lookup]));
  const auto entries = read_rows(lanes_, columns, indices);
  for (std::size_t i = 1; i < row.size(); ++i) values_[row[i]].real = entries[i];
  return entries[0];
}

Reals NodeEmitter::apply(const ir::Node& node, const Reals& a, const Reals& b, const Reals& c) {
  if (node.op == Op::div && around_.before_loop && !plan_.varying[node.operand[1]] && divisions_left_ > 0) {
    --divisions_left_;
    return divide(lanes_, a, hoisted_if_uniform(node.operand[1], [&] { return prepare_divisor(lanes_, b); }));
  }
  const ir::OpKind kind = ir::info(node.op).kind;
  if (plan_.outlines_maths && (kind == ir::OpKind::inlined || kind == ir::OpKind::library))
    return call_outlined(node.op, a, b);
  if (node.op == Op::pow && !a.lanes) {
    ir::math::Scalar scalar(lanes_.fused());
    const auto [head, tail] = ir::math::long_log(scalar, std::abs(a.number));
    return ir::math::pow_from_log<Lanes>(lanes_, a, b, {head, tail});
  }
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

Reals NodeEmitter::call(const ir::Node& result, NodeId /*id*/) {
  llvm::IRBuilder<>& builder = lanes_.builder();
  const std::size_t stride = lanes_.shape().lanes();
  llvm::Value*& results = results_[result.operand[0]];
  if (!results) {
    const ir::Call call = plan_.graph.call_at(result.operand[0]);
    llvm::Value* arguments = lanes_.buffer(call.arguments.size() * stride);
    for (std::size_t i = 0; i < call.arguments.size(); ++i)
      lanes_.store(real(call.arguments[i]), lanes_.element(arguments, i * stride));
    results = lanes_.buffer(plan_.graph.externals()[call.external].result_count * stride);
    llvm::Type* pointer = builder.getPtrTy();
    const auto field = [&](std::size_t k) {
      return builder.CreateLoad(
          pointer, builder.CreateConstGEP1_64(pointer, around_.context, (2 * call.external) + k));
    };
    auto* type = llvm::FunctionType::get(
        builder.getVoidTy(), {pointer, builder.getInt64Ty(), pointer, pointer, builder.getInt64Ty()}, false);
    llvm::Value* callee = field(0);
    builder.CreateCall(type, callee,
                       {field(1), around_.active_lanes(), arguments, results, builder.getInt64(stride)});
  }
  return lanes_.load(lanes_.element(results, result.payload * stride));
}

}  // namespace deckfn::codegen
