#include "runtime/compiler/forms.h"

#include <algorithm>
#include <bit>
#include <list>
#include <map>

#include "codegen/llvm/compile.h"
#include "ir/support/escaping.h"
#include "ir/support/limits.h"
#include "ir/support/thread.h"
#include "runtime/compiler/cache_key.h"
#include "runtime/compiler/specialise.h"
#include "runtime/image/digest.h"
#include "runtime/image/limits.h"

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

Request request_for(const ir::Function& function, const std::vector<Indices>& derivatives,
                    const Indices& uniform = {}) {
  Request request;
  for (const std::string& name : function.inputs) request.inputs.push_back({name, name, true});
  for (const std::size_t input : uniform) request.inputs[input].varying = false;
  for (const Indices& by : derivatives) {
    OutputEntry& output = request.outputs.emplace_back();
    for (const std::size_t input : by) output.by.push_back(function.inputs[input]);
  }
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

/// The lists of forms to join. Each starts with the value.
std::set<Indices> joint_choices(const image::Function& record) {
  Indices gradient{0};
  std::map<std::size_t, Indices> series;
  for (std::size_t form = 1; form < record.forms.size(); ++form) {
    const Indices& by = record.forms[form].by;
    if (!record.forms[form].refusal.empty() || by.front() != by.back()) continue;
    if (by.size() == 1) gradient.push_back(form);
    series.try_emplace(by.front(), Indices{0}).first->second.push_back(form);
  }
  std::set<Indices> choices{gradient};
  for (const auto& [input, forms] : series) {
    if (forms.size() > 2 || record.description.signature.inputs[input] == "t") choices.insert(forms);
  }
  std::erase_if(choices, [&](const Indices& forms) {
    return forms.size() < 2 ||
           forms.size() * record.description.signature.component_count > limits::emitted_arrays;
  });
  return choices;
}

}  // namespace

FormCompiler::FormCompiler(std::vector<const codegen::Target*> targets, const deckfn_emit_options& options,
                           bool fast)
    : targets_(std::move(targets)),
      uniform_sets_(options.uniform_sets),
      has_symbols_(options.has_symbols()),
      fast_(fast) {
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
  const ir::Function specialised = specialise(function, request_for(function, {by}));
  image::Form& form = record.forms.emplace_back(image::Form{by, "", dependencies(specialised), {}});
  record.checked_inputs = form.component_inputs.back();
  form.component_inputs.pop_back();
  try {
    form.code = compile(record, specialised, {record.forms.size() - 1});
  } catch (...) {
    record.forms.pop_back();
    throw;
  }
}

void FormCompiler::add_joint_forms(image::Function& record, const ir::Function& function) {
  for (const Indices& forms : joint_choices(record)) {
    std::vector<Indices> derivatives;
    for (const std::size_t form : forms) derivatives.push_back(record.forms[form].by);
    try {
      record.joint_forms.push_back(
          {forms, compile(record, specialise(function, request_for(function, derivatives)), forms)});
    } catch (const ir::Error& error) {
      // Together they may be past a limit that each keeps, and then they serve one by one.
      if (error.fault() != ir::Fault::deck) throw;
    }
  }
}

std::vector<image::Code> FormCompiler::compile(image::Function& record, const ir::Function& specialised,
                                               const Indices& forms) {
  const std::vector<Indices> choices =
      uniform_choices(record.description.signature, image::inputs_read(record, forms));
  SharedLists lists(record);
  std::vector<image::Code> codes;
  std::vector<codegen::LibrarySlot> slots(((has_symbols_ ? 2 : 1) + choices.size()) * targets_.size());
  std::vector<std::string> objects;
  objects.reserve(targets_.size());
  std::list<ir::Thread> compilers;
  for (const codegen::Target* target : targets_) {
    std::size_t slot = codes.size();
    const auto programs = std::make_shared<std::vector<codegen::Program>>();
    const auto add_entry = [&](const Indices& uniform, codegen::Entry kind) {
      const codegen::KernelSpec spec =
          kernel_spec(specialised, request_for(specialised, {}, uniform), *target, fast_);
      codegen::Program program = codegen::make_program(spec, kind, *target);
      image::Entry entry = lists.entry_for(spec.function, slots_.size() + slot, uniform);
      entry.context_words = program.data.words.size();
      program.symbol = "deckfn_" + ir::hexadecimal(shape_key(program, *target));
      program.name = fmt::format("{}.{}.{}", codegen::code_name(specialised.name), target->name, entry.slot);
      if (program.entry == kind) {
        slots[slot] = {program.symbol, std::move(program.data)};
        const bool is_new =
            !symbols_.contains(program.symbol) &&
            std::ranges::find(*programs, program.symbol, &codegen::Program::symbol) == programs->end();
        if (is_new) programs->push_back(std::move(program));
      }
      slot += targets_.size();
      return entry;
    };
    image::Code code{add_entry({}, codegen::Entry::point), {}};
    if (has_symbols_) add_entry({}, codegen::Entry::quiet);
    for (const Indices& uniform : choices) code.batches.push_back(add_entry(uniform, codegen::Entry::batch));
    codes.push_back(std::move(code));
    if (programs->empty()) continue;
    // The instruction sets compile side by side, or in turn where no thread can be had.
    compilers.emplace_back([programs, target, &object = objects.emplace_back()] {
      object = codegen::compile(*programs, *target);
    });
  }
  // Nothing is kept until every instruction set has succeeded.
  for (ir::Thread& compiler : compilers) compiler.finish();
  keep(std::move(slots), std::move(objects));
  return codes;
}

void FormCompiler::keep(std::vector<codegen::LibrarySlot> slots, std::vector<std::string> objects) {
  std::size_t bytes = bytes_;
  decltype(arrays_) added;
  for (const std::string& object : objects) bytes += object.size();
  for (codegen::LibrarySlot& slot : slots) {
    bytes += slot.data.words.size() * sizeof(std::uint64_t);
    for (auto& [word, array] : slot.data.arrays) {
      const std::string digest =
          image::digest(std::array{image::bytes_of(array->values().data(), array->values().size())});
      const auto [known, is_new] = (arrays_.contains(digest) ? arrays_ : added).try_emplace(digest, array);
      bytes += is_new ? array->values().size_bytes() : 0;
      array = known->second;
    }
  }
  if (bytes > limits::image_bytes)
    ir::fail(ir::Fault::deck, "the emitted code is past the limit of {} bytes", limits::image_bytes);
  bytes_ = bytes;
  arrays_.merge(added);
  for (const codegen::LibrarySlot& slot : slots) symbols_.insert(slot.symbol);
  std::ranges::move(slots, std::back_inserter(slots_));
  std::ranges::move(objects, std::back_inserter(objects_));
}

}  // namespace deckfn::runtime::emit
