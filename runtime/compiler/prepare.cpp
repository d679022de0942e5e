// deckfn_truchas_prepare: the front end rewrites the deck, and this file compiles and evaluates for it.
#include <deckfn_truchas.h>

#include <cmath>
#include <numeric>

#include "frontend/dialects.h"
#include "frontend/truchas/prepare/prepare.h"
#include "ir/support/files.h"
#include "ir/support/spelling.h"
#include "runtime/compiler/deck_kernel.h"
#include "runtime/compiler/emit.h"
#include "runtime/compiler/specialise.h"
#include "runtime/core/deck.h"
#include "runtime/core/errors.h"
#include "runtime/image/envelope.h"
#include "runtime/image/handle.h"

namespace deckfn::runtime {
namespace {

namespace truchas = frontend::truchas;

std::string library_beside(const std::string& deck) {
  const std::size_t dot = deck.find_last_of("./");
  return deck.substr(0, dot != std::string::npos && deck[dot] == '.' ? dot : deck.size()) + ".so";
}

std::vector<double> sampled(const ir::Function& function, const std::vector<double>& x, Options options) {
  options.engine = EngineChoice::tape;
  options.require_finite = false;
  Request request{{}, parse_outputs("f.0")};
  for (const std::string& name : function.inputs) request.inputs.push_back({name, name, true});
  const auto kernel = deck_kernel(function, request, options, ObjectCache(options));
  std::vector<double> y(x.size());
  const std::vector<deckfn_input> inputs(function.inputs.size(), {x.data(), 1});
  const deckfn_output output{y.data(), 1};
  if (deckfn_eval(kernel.get(), x.size(), inputs.data(), inputs.size(), &output, 1) == DECKFN_OK) return y;
  const deckfn_diagnostic& fault = **deckfn_last_diagnostics();
  throw ir::Error(ir::Fault::deck,
                  {{ir::Severity::error, fault.message, fault.file, fault.line, fault.column}});
}

std::unique_ptr<deckfn_image> library_of(const std::vector<truchas::LibraryFunction>& functions,
                                         const std::string& path, bool fast) {
  frontend::Deck deck;
  deck.path = path;
  deck.dialect = "truchas";
  deckfn_emit_options options;
  for (const truchas::LibraryFunction& function : functions) {
    deck.definitions.push_back(function.definition);
    options.functions.push_back(function.definition.name);
    options.truchas_orders.push_back(function.arguments);
  }
  std::vector<std::size_t> all(functions.size());
  std::iota(all.begin(), all.end(), 0);
  return emit::emit_image(deck, all, options, fast);
}

std::vector<std::string> symbols_in(const deckfn_image& image,
                                    const std::vector<truchas::LibraryFunction>& functions) {
  // A function with one component has a group of each kind.
  std::vector<std::string> symbols;
  for (const image::TruchasGroup& group : image.truchas_groups) {
    if (group.function == symbols.size() && (group.dim > 0) == functions[group.function].is_vector)
      symbols.push_back(group.symbol);
  }
  ir::ensure(symbols.size() == functions.size(), "a function has no symbol for Truchas");
  return symbols;
}

void require_other_files(const std::string& output, const std::vector<std::string>& inputs) {
  for (const std::string& input : inputs) {
    if (ir::are_one_plain_file(input, output))
      ir::fail(ir::Fault::argument, "writing '{}' would overwrite the input '{}'", ir::printable(output),
               ir::printable(input));
  }
}

std::string prepare(truchas::PrepareRequest request, const std::string& output,
                    std::vector<std::string> inputs, const Options& options) {
  const std::string library = library_beside(output);
  if (library == output)
    ir::fail(ir::Fault::argument, "the deck to write cannot end in .so, as its library does");
  std::vector<frontend::Deck> others;
  for (const std::string& path : inputs) {
    const ir::RawFile file = ir::RawFile::open(path);
    if (file.bytes().starts_with(image::elf_magic))
      file.fail("a library cannot be compiled again; give the deck that it came from");
    others.push_back(frontend::read_deck(file, options.dialect, options.constants));
  }
  inputs.push_back(request.path);
  require_other_files(output, inputs);

  const std::string bytes = ir::read_file(request.path);
  std::unique_ptr<deckfn_image> image;
  request.bytes = bytes;
  request.others = others;
  request.library_path = ir::absolute_path(library);
  const bool is_relative = request.library_path.size() > image::longest_truchas_path;
  if (is_relative) request.library_path = "./" + ir::file_name(library);
  request.sample = [&](const ir::Function& function, const std::vector<double>& x) {
    return sampled(function, x, options);
  };
  request.compile = [&](const std::vector<truchas::LibraryFunction>& functions) {
    if (request.library_path.size() > image::longest_truchas_path)
      ir::fail(ir::Fault::argument,
               "Truchas reads only {} characters of a library's path; choose a shorter name",
               image::longest_truchas_path);
    image = library_of(functions, request.path, options.fast);
    return symbols_in(*image, functions);
  };
  truchas::Prepared prepared = truchas::prepare(request);

  if (image) {
    for (const std::string& path : prepared.libraries)
      inputs.insert(inputs.end(), {path, ir::resolve_path(request.path, path)});
    require_other_files(library, inputs);
    ir::replace_file(library, image->bytes, ir::FileUse::library);
    if (is_relative) {
      prepared.diagnostics.push_back(
          {ir::Severity::warning,
           "the library's whole path is too long for Truchas, so run it in this deck's folder", output});
    }
  }
  ir::replace_file(output, prepared.bytes, ir::FileUse::text);
  return ir::render(prepared.diagnostics);
}

}  // namespace
}  // namespace deckfn::runtime

deckfn_status deckfn_truchas_prepare(const char* deck, const char* output, const char* const* others,
                                     size_t other_count, const deckfn_table_range* ranges, size_t range_count,
                                     const deckfn_options* options, char** report) {
  using namespace deckfn;
  return runtime::guarded([&] {
    runtime::cleared(report, "report");
    frontend::truchas::PrepareRequest request;
    request.path = runtime::required_text(deck, "deck");
    std::vector<std::string> paths(other_count);
    for (std::size_t i = 0; i < other_count; ++i)
      paths[i] = runtime::required_text((&runtime::required(others, "others"))[i], "others");
    for (std::size_t i = 0; i < range_count; ++i) {
      const auto [function, from, to] = (&runtime::required(ranges, "ranges"))[i];
      if (!(from < to) || !std::isfinite(to - from))
        ir::fail(ir::Fault::argument, "a table's range must be finite and increase, but one is {} to {}",
                 from, to);
      request.ranges[function ? function : ""] = {from, to};
    }
    *report =
        runtime::handed_over(runtime::prepare(std::move(request), runtime::required_text(output, "output"),
                                              std::move(paths), options ? *options : deckfn_options()));
  });
}
