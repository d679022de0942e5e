#include "runtime/compiler/source_text.h"

#include "ir/support/escaping.h"
#include "ir/support/spelling.h"
#include "runtime/compiler/specialise.h"

namespace deckfn::runtime::emit {

using codegen::source::Language;

SourceText::SourceText(const deckfn_emit_options& options, bool fast)
    : language_(options.source == "c" ? Language::c : Language::opencl),
      prefix_(ir::c_identifier(options.prefix.empty() ? "deck" : options.prefix)),
      fast_(fast),
      names_(longest_symbol, true) {
  if (!options.targets.empty() || !options.uniform_sets.empty() || options.truchas) {
    ir::fail(ir::Fault::argument,
             "source is for any processor and any call, so it takes none of --cpu, --uniform and --truchas");
  }
}

void SourceText::require_writable(const ir::Function& function) const {
  if (!function.graph.externals().empty()) {
    ir::fail(ir::Fault::unsupported,
             "it cannot be written as source, since only a deckfn library can bind {}",
             ir::printable(function.graph.externals()[0].description));
  }
  if (language_ == Language::opencl && function.inputs.size() > codegen::source::most_opencl_inputs) {
    ir::fail(ir::Fault::unsupported, "it has {} inputs, and the limit for an OpenCL kernel is {}",
             function.inputs.size(), codegen::source::most_opencl_inputs);
  }
}

void SourceText::add(const ir::Function& function, const image::Indices& by) {
  Request request;
  for (const std::string& name : function.inputs) request.inputs.push_back({name, name, true});
  std::vector<std::string>& names = request.outputs.emplace_back().by;
  for (const std::size_t input : by) names.push_back(function.inputs[input]);
  // Any target with FMA gives these bits.
  codegen::KernelSpec spec =
      kernel_spec(specialise(function, request), request, *codegen::target_named("avx2"), fast_);

  const std::string open_title = function.name + (by.empty() ? "" : " d(" + ir::join(names, ","));
  const std::string name = names_.claim(ir::c_identifier(prefix_ + "_" + open_title));
  routines_.push_back({name, names_.claim(ir::c_identifier(name + "_batch")),
                       open_title + (by.empty() ? "" : ")"), std::move(spec.function)});
}

}  // namespace deckfn::runtime::emit
