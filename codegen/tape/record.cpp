#include "codegen/tape/tape.h"
#include "ir/optimize.h"

namespace deckfn::codegen::tape {
namespace {

using ir::NodeId;
using ir::Op;

constexpr Slot no_slot = ~Slot{0};
/// The last reader of a value that outlives its section.
constexpr NodeId the_end = ~NodeId{0};

class Recorder {
 public:
  /// Without `hoists`, only the parameters are uniform.
  Recorder(const KernelSpec& spec, bool hoists)
      : function_(spec.function),
        graph_(function_.graph),
        varying_(ir::varying_nodes(graph_, spec.varying_inputs())),
        needed_(ir::reachable(graph_, function_.roots())),
        slot_(graph_.size(), no_slot),
        last_reader_(graph_.size()) {
    tape_.varying_inputs = spec.varying;
    tape_.parameter_count = spec.parameter_count();
    tape_.slot_count = static_cast<Slot>(tape_.parameter_count);
    for (NodeId id = 0; id < graph_.size(); ++id) {
      if (!needed_[id]) continue;
      const ir::Node& node = graph_[id];
      const bool is_parameter = node.op == Op::input && node.payload >= spec.varying.size();
      if (is_parameter) slot_[id] = static_cast<Slot>(node.payload - spec.varying.size());
      if (!hoists) varying_[id] = !is_parameter;
      if (node.op == Op::result) results_[node.operand[0]].push_back(id);
      if (is_computed(node)) note_reads(id);
      if (is_parameter) last_reader_[id] = the_end;
    }
    for (const NodeId root : function_.roots()) last_reader_[root] = the_end;
  }

  Tape run() {
    record_section(tape_.uniform, false);
    tape_.uniform_slots = tape_.slot_count;
    record_section(tape_.varying, true);
    for (const NodeId output : function_.outputs) tape_.outputs.push_back(slot_[output]);
    for (const ir::Check& check : function_.checks) tape_.checks.push_back(slot_[check.holds]);
    return std::move(tape_);
  }

 private:
  void note_reads(NodeId id) {
    const auto note = [&](NodeId read) {
      last_reader_[read] = varying_[read] != varying_[id] ? the_end : std::max(last_reader_[read], id);
    };
    if (graph_[id].op != Op::result) {
      std::ranges::for_each(graph_[id].operands(), note);
    } else if (results_[graph_[id].operand[0]].size() == 1) {
      std::ranges::for_each(graph_.reads_of(id), note);
    }
  }

  void record_section(Section& section, bool varying) {
    section.steps.reserve(graph_.size());
    steps_ = &section.steps;
    free_.clear();
    call_slots_ = no_slot;
    const auto is_due = [&](NodeId id) {
      return needed_[id] && varying_[id] == varying && slot_[id] == no_slot;
    };
    for (NodeId id = 0; id < graph_.size(); ++id) {
      if (is_due(id) && graph_[id].op == Op::input)
        section.loads.push_back({graph_[id].payload, slot_[id] = take_slot()});
    }
    for (NodeId id = 0; id < graph_.size(); ++id) {
      if (!is_due(id)) continue;
      if (graph_[id].op == Op::result) {
        add_call(id);
      } else if (is_computed(graph_[id])) {
        add_step(id);
      } else if (graph_[id].op == Op::constant && last_reader_[id] == the_end) {
        slot_[id] = add_constant(id, take_slot());
      }
    }
  }

  Slot take_slot() {
    if (free_.empty()) return tape_.slot_count++;
    const Slot slot = free_.back();
    free_.pop_back();
    return slot;
  }

  Slot add_constant(NodeId id, Slot slot) {
    Step& step = steps_->emplace_back();
    step.result = slot;
    step.number = graph_[id].value();
    return slot;
  }

  void add_copy(Slot from, Slot to) {
    Step& step = steps_->emplace_back();
    step.op = Op::argument;
    step.result = to;
    step.operand[0] = from;
  }

  void release_if_last(NodeId read, NodeId reader) {
    if (last_reader_[read] != reader || slot_[read] == no_slot) return;
    free_.push_back(slot_[read]);
    last_reader_[read] = the_end;
  }

  /// A constant of this section is made again for each reader, so that it holds no slot in between.
  void add_step(NodeId id) {
    const ir::Node& node = graph_[id];
    Step step;
    step.op = node.op;
    for (std::size_t k = 0; k < node.operands().size(); ++k) {
      const NodeId operand = node.operand[k];
      step.operand[k] = slot_[operand] != no_slot ? slot_[operand] : add_constant(operand, take_slot());
    }
    for (std::size_t k = 0; k < node.operands().size(); ++k) {
      if (slot_[node.operand[k]] == no_slot) free_.push_back(step.operand[k]);
      release_if_last(node.operand[k], id);
    }
    if (ir::info(node.op).kind == ir::OpKind::table) {
      step.table = graph_.table_of(node).data();
      step.index = static_cast<std::uint32_t>(graph_.table_of(node).size());
    } else if (node.op == Op::pow && graph_.constant_value(node.operand[1])) {
      step.has_exponent = true;
      step.number = graph_[node.operand[1]].value();
    }
    step.result = slot_[id] = take_slot();
    steps_->push_back(step);
  }

  /// All calls of a section share one run of slots, so each one's results are copied out at once.
  void add_call(NodeId first_result) {
    const NodeId link = graph_[first_result].operand[0];
    const ir::Call call = graph_.call_at(link);
    if (call_slots_ == no_slot)
      call_slots_ = std::exchange(tape_.slot_count, tape_.slot_count + graph_.largest_call());
    Slot next = call_slots_;
    for (const NodeId argument : call.arguments) {
      if (slot_[argument] == no_slot)
        add_constant(argument, next++);
      else
        add_copy(slot_[argument], next++);
    }
    for (const NodeId argument : call.arguments) release_if_last(argument, first_result);
    Step& step = steps_->emplace_back();
    step.op = Op::callee;
    step.result = call_slots_;
    step.operand[0] = static_cast<Slot>(call.arguments.size());
    step.index = static_cast<std::uint32_t>(call.external);
    for (const NodeId result : results_[link])
      add_copy(next + static_cast<Slot>(graph_[result].payload), slot_[result] = take_slot());
  }

  const ir::Function& function_;
  const ir::Graph& graph_;
  std::vector<bool> varying_;
  std::vector<bool> needed_;
  std::vector<Slot> slot_;
  std::vector<NodeId> last_reader_;
  /// For the last link of each call, the results that are needed.
  std::unordered_map<NodeId, std::vector<NodeId>> results_;
  Tape tape_;
  std::vector<Step>* steps_ = nullptr;
  std::vector<Slot> free_;
  Slot call_slots_ = no_slot;
};

}  // namespace

Tape record(const KernelSpec& spec, const Target& target) {
  Tape tape = Recorder(spec, true).run();
  if (tape.uniform_slots > tape.parameter_count + most_uniform_values) tape = Recorder(spec, false).run();
  const std::size_t held = tape.slot_count - tape.uniform_slots;
  require_room_for(held);
  tape.run_point = run_baseline_point;
  tape.run_block = run_baseline_block;
  const auto has_room = [&](unsigned width) { return held * width <= limits::live_values; };
  tape.width = target.width;
  if constexpr (ir::is_x86) {
    if (target.can(fused_multiply_add)) {
      tape.run_point = run_avx2_point;
      if (!has_room(tape.width)) tape.width = 4;
      tape.run_block = tape.width == 8 ? run_avx512_block : run_avx2_block;
    }
  }
  if (!has_room(tape.width)) tape.width = 1;
  return tape;
}

}  // namespace deckfn::codegen::tape
