#include "runtime/image/emit_options.h"

#include <algorithm>

#include "ir/support/spelling.h"
#include "runtime/core/errors.h"
#include "runtime/core/options.h"
#include "runtime/image/limits.h"

namespace deckfn::runtime::image {
namespace {

/// The names of an input list. Truchas's `v` is one point, so `[]` and an alias say nothing here.
std::vector<std::string> names_in(const char* list) {
  std::vector<std::string> names;
  for (const InputEntry& input : parse_inputs(required_text(list, "inputs"))) names.push_back(input.name);
  if (names.empty()) ir::fail(ir::Fault::argument, "the list of inputs is empty");
  return names;
}

void add_name_list(std::vector<std::vector<std::string>>& lists, std::vector<std::string> names,
                   std::size_t limit, std::string_view what) {
  std::ranges::sort(names);
  const auto place = std::ranges::lower_bound(lists, names);
  if (place != lists.end() && *place == names) return;
  if (lists.size() == limit) ir::fail(ir::Fault::argument, "the limit is {} {}", limit, what);
  lists.insert(place, std::move(names));
}

void require_usable_prefix(const std::string& prefix) {
  if (prefix.empty() || prefix.size() > limits::symbol_prefix || !ir::is_letter(prefix[0]) ||
      !std::ranges::all_of(prefix, ir::is_name_character)) {
    ir::fail(ir::Fault::argument, "the prefix {} must be a letter and then up to {} letters, digits or '_'",
             ir::quote(prefix), limits::symbol_prefix - 1);
  }
  if (ir::lower_case(prefix + "_").starts_with("deckfn_"))
    ir::fail(ir::Fault::argument, "the prefix {} is deckfn's own", ir::quote(prefix));
}

}  // namespace

std::optional<std::vector<std::size_t>> inputs_named(const std::vector<std::string>& names,
                                                     const Signature& signature) {
  std::vector<std::size_t> places;
  for (const std::string& name : names) {
    const auto found = std::ranges::find(signature.inputs, name);
    if (found == signature.inputs.end()) return std::nullopt;
    places.push_back(static_cast<std::size_t>(found - signature.inputs.begin()));
  }
  std::ranges::sort(places);
  return places;
}

std::set<std::vector<std::size_t>> derivatives_for(const deckfn_emit_options& options,
                                                   const Signature& signature) {
  std::set<std::vector<std::size_t>> all;
  for (const std::vector<std::string>& names : options.derivatives) {
    if (const auto by = inputs_named(names, signature)) all.insert(*by);
  }
  for (std::size_t input = 0; options.first_derivatives && input < signature.inputs.size(); ++input)
    all.insert({input});
  return all;
}

}  // namespace deckfn::runtime::image

using namespace deckfn;
using runtime::guarded;
using runtime::required;
using runtime::required_text;

deckfn_status deckfn_emit_options_create(deckfn_emit_options** options) {
  return guarded([&] {
    runtime::cleared(options, "options");
    *options = new deckfn_emit_options;
  });
}

void deckfn_emit_options_free(deckfn_emit_options* options) { delete options; }

deckfn_status deckfn_emit_options_add_function(deckfn_emit_options* options, const char* function) {
  return guarded(
      [&] { required(options, "options").functions.push_back(required_text(function, "function")); });
}

deckfn_status deckfn_emit_options_add_derivative(deckfn_emit_options* options, const char* inputs) {
  return guarded([&] {
    const std::string list = required_text(inputs, "inputs");
    if (list.find_first_of("()") != std::string::npos)
      ir::fail(ir::Fault::argument, "a derivative is names with commas between them, such as t,t");
    runtime::image::add_name_list(required(options, "options").derivatives,
                                  runtime::parse_outputs("d(" + list + ")")[0].by,
                                  limits::emitted_derivatives, "derivatives");
  });
}

deckfn_status deckfn_emit_options_set_first_derivatives(deckfn_emit_options* options, int on) {
  return guarded([&] { required(options, "options").first_derivatives = on != 0; });
}

deckfn_status deckfn_emit_options_set_progress(deckfn_emit_options* options, deckfn_progress progress,
                                               void* context) {
  return guarded([&] {
    required(options, "options").progress = progress;
    options->progress_context = context;
  });
}

deckfn_status deckfn_emit_options_add_cpu(deckfn_emit_options* options, const char* cpu) {
  return guarded([&] {
    const codegen::Target* target = &runtime::target_called(required_text(cpu, "cpu"));
    std::vector<const codegen::Target*>& targets = required(options, "options").targets;
    if (!targets.empty() && targets[0]->architecture != target->architecture) {
      ir::fail(ir::Fault::argument,
               "a file is for one kind of processor, but {} is {} and {} is {}; emit one for each",
               targets[0]->name, targets[0]->architecture->name, target->name, target->architecture->name);
    }
    const auto place = std::ranges::lower_bound(targets, target);
    if (place == targets.end() || *place != target) targets.insert(place, target);
  });
}

deckfn_status deckfn_emit_options_add_uniform(deckfn_emit_options* options, const char* inputs) {
  return guarded([&] {
    runtime::image::add_name_list(required(options, "options").uniform_sets, runtime::image::names_in(inputs),
                                  limits::emitted_uniform_sets, "sets of uniform inputs");
  });
}

deckfn_status deckfn_emit_options_set_library_inputs(deckfn_emit_options* options, size_t count) {
  return guarded([&] {
    if (count > limits::emitted_arrays)
      ir::fail(ir::Fault::argument, "the limit on an emitted function's inputs is {}",
               limits::emitted_arrays);
    required(options, "options").library_inputs = count;
  });
}

deckfn_status deckfn_emit_options_set_keep_going(deckfn_emit_options* options, int on) {
  return guarded([&] { required(options, "options").keep_going = on != 0; });
}

deckfn_status deckfn_emit_options_set_truchas(deckfn_emit_options* options, const char* inputs) {
  return guarded([&] {
    required(options, "options").truchas =
        inputs ? std::optional(runtime::image::names_in(inputs)) : std::nullopt;
  });
}

deckfn_status deckfn_emit_options_set_prefix(deckfn_emit_options* options, const char* prefix) {
  return guarded([&] {
    if (prefix) runtime::image::require_usable_prefix(prefix);
    required(options, "options").prefix = prefix ? prefix : "";
  });
}

deckfn_status deckfn_emit_options_set_source(deckfn_emit_options* options, const char* language) {
  return guarded([&] {
    const std::string name = language ? language : "";
    if (language && name != "c" && name != "opencl")
      ir::fail(ir::Fault::argument, "there is no source language {}; choose c or opencl", ir::quote(name));
    required(options, "options").source = name;
  });
}
