#include "runtime/compiler/forms.h"

#include <algorithm>
#include <bit>
#include <future>
#include <map>

#include "codegen/llvm/compile.h"
#include "ir/support/limits.h"
#include "runtime/compiler/specialise.h"

namespace deckfn::runtime::emit {
namespace {

using image::Indices;

/// The inputs that each output depends on and, last, those that the checks do. Each node gets a bit
/// for each input, 64 inputs to a walk, so that the memory does not grow with their number.
std::vector<Indices> dependencies(const ir::Function& function) {
  constexpr std::size_t word = 64;
  std::vector<Indices> inputs(function.outputs.size() + 1);
  std::vector<std::uint64_t> bits(function.graph.size());
  for (std::size_t first = 0; first < function.inputs.size(); first += word) {
    for (ir::NodeId id = 0; id < function.graph.size(); ++id) {
      const ir::Node& node = function.graph[id];
      const bool in_word = node.op == ir::Op::input && node.payload / word == first / word;
      bits[id] = in_word ? std::uint64_t{1} << (node.payload % word) : 0;
      for (const ir::NodeId operand : node.operands()) bits[id] |= bits[operand];
    }
    std::uint64_t checked = 0;
    for (const ir::Check& check : function.checks) checked |= bits[check.holds];
    for (std::size_t k = 0; k < inputs.size(); ++k) {
      for (auto left = k < function.outputs.size() ? bits[function.outputs[k]] : checked; left != 0;
           left &= left - 1)
        inputs[k].push_back(first + static_cast<std::size_t>(std::countr_zero(left)));
    }
  }
  return inputs;
}

Request request_for(const ir::Function& function, const Indices& by, const Indices& uniform) {
  Request request{{}, {OutputEntry()}};
  for (const std::string& name : function.inputs) request.inputs.push_back({name, name, true});
  for (const std::size_t input : uniform) request.inputs[input].varying = false;
  for (const std::size_t input : by) request.outputs[0].by.push_back(function.inputs[input]);
  return request;
}

/// Numbers the checks and externals of a function's entries, so that the file holds each once.
class SharedLists {
 public:
  explicit SharedLists(image::Function& record) : record_(record) {
    for (const CheckText& check : record.checks) check_places_.emplace(check, check_places_.size());
  }

  image::Entry entry_for(const ir::Function& function, std::size_t slot, const Indices& uniform) {
    image::Entry entry{slot, uniform, {}, {}};
    for (const ir::Check& check : function.checks) {
      const auto [known, is_new] =
          check_places_.emplace(CheckText{check.message, check.place}, record_.checks.size());
      if (is_new) record_.checks.push_back(known->first);
      entry.checks.push_back(known->second);
    }
    for (const ir::External& external : function.graph.externals()) {
      const auto known = std::ranges::find(record_.externals, external);
      entry.externals.push_back(static_cast<std::size_t>(known - record_.externals.begin()));
      if (known == record_.externals.end()) record_.externals.push_back(external);
    }
    return entry;
  }

 private:
  image::Function& record_;
  std::map<CheckText, std::size_t> check_places_;
};

std::string entry_symbol(std::size_t slot) { return fmt::format("deckfn.entry.{}", slot); }

}  // namespace

FormCompiler::FormCompiler(std::vector<const codegen::Target*> targets,
                           std::vector<std::vector<std::string>> uniform_sets, bool fast)
    : targets_(std::move(targets)), uniform_sets_(std::move(uniform_sets)), fast_(fast) {
  uniform_sets_.insert(uniform_sets_.begin(), std::vector<std::string>{"t"});
}

/// Which inputs each batch entry takes as uniform. A set that the form does not read needs no entry of its
/// own. The first choice serves every call. Time is uniform in it if it is not read, as in a solver's usual
/// call: an entry finds that its arrays are interleaved only if all the varying ones are.
std::vector<Indices> FormCompiler::uniform_choices(const Signature& signature,
                                                   const std::vector<bool>& read) const {
  std::vector<Indices> choices(1);
  for (const std::vector<std::string>& names : uniform_sets_) {
    Indices uniform;
    for (std::size_t i = 0; i < signature.inputs.size(); ++i) {
      if (std::ranges::find(names, signature.inputs[i]) != names.end()) uniform.push_back(i);
    }
    if (std::ranges::none_of(uniform, [&](std::size_t input) { return read[input]; })) {
      if (uniform.size() > choices[0].size()) choices[0] = uniform;
    } else if (std::ranges::find(choices, uniform) == choices.end()) {
      choices.push_back(uniform);
    }
  }
  return choices;
}

void FormCompiler::add(image::Function& record, const ir::Function& function, const Indices& by) {
  const ir::Function specialised = specialise(function, request_for(function, by, {}));
  image::Form form{by, "", dependencies(specialised), {}};
  record.checked_inputs = form.component_inputs.back();
  form.component_inputs.pop_back();
  const std::vector<Indices> choices =
      uniform_choices(signature_of(function), image::inputs_read(record, form));

  SharedLists lists(record);
  std::vector<std::future<std::string>> objects;
  for (const codegen::Target* target : targets_) {
    std::vector<codegen::KernelSpec> specs;
    const auto add_spec = [&](const Indices& uniform, codegen::Entry kind) {
      // `specs` counts the entries so far for this target, and `objects` the targets before it.
      const std::size_t slot = entry_symbols_.size() + (specs.size() * targets_.size()) + objects.size();
      codegen::KernelSpec& spec =
          specs.emplace_back(kernel_spec(specialised, request_for(function, by, uniform), *target, fast_));
      spec.entry = kind;
      spec.symbol = entry_symbol(slot);
      return lists.entry_for(spec.function, slot, uniform);
    };
    image::Code& code = form.code.emplace_back();
    code.point = add_spec({}, codegen::Entry::point);
    for (const Indices& uniform : choices) code.batches.push_back(add_spec(uniform, codegen::Entry::batch));
    // The instruction sets compile side by side, or in turn where no thread can be had.
    const auto shared = std::make_shared<const std::vector<codegen::KernelSpec>>(std::move(specs));
    objects.push_back(std::async(std::launch::async | std::launch::deferred,
                                 [shared, target] { return codegen::compile(*shared, *target); }));
  }

  // Nothing is kept until every instruction set has succeeded.
  std::vector<std::string> compiled;
  std::size_t total_bytes = object_bytes_;
  for (std::future<std::string>& object : objects) total_bytes += compiled.emplace_back(object.get()).size();
  if (total_bytes > limits::image_bytes)
    ir::fail(ir::Fault::deck, "the emitted code is past the limit of {} bytes", limits::image_bytes);
  object_bytes_ = total_bytes;
  for (std::string& object : compiled) objects_.push_back(std::move(object));
  for (std::size_t i = 0; i < (choices.size() + 1) * targets_.size(); ++i)
    entry_symbols_.push_back(entry_symbol(entry_symbols_.size()));
  record.forms.push_back(std::move(form));
}

}  // namespace deckfn::runtime::emit
