#include "runtime/core/deck.h"

#include <algorithm>
#include <cstring>

#include "ir/support/spelling.h"
#include "runtime/core/errors.h"

using namespace deckfn;
using runtime::cleared;
using runtime::guarded;
using runtime::required;
using runtime::required_text;

runtime::FunctionInfo::FunctionInfo(Description description)
    : description_(std::move(description)),
      diagnostics_(description_.diagnostics),
      input_used_(description_.input_used.begin(), description_.input_used.end()) {
  const Signature& signature = description_.signature;
  description_.component_names.resize(signature.component_count);
  for (const std::string& name : signature.inputs) inputs_.push_back(name.c_str());
  for (const std::string& name : description_.component_names) component_names_.push_back(name.c_str());
  view_ = {.name = signature.name.c_str(),
           .kind = description_.kind.c_str(),
           .file = description_.file.c_str(),
           .line = description_.line,
           .status = description_.status,
           .diagnostics = diagnostics_.get(),
           .input_count = inputs_.size(),
           .inputs = inputs_.data(),
           .input_used = input_used_.data(),
           .takes_any_inputs = description_.takes_any_inputs ? 1 : 0,
           .component_count = signature.component_count,
           .component_names = component_names_.data(),
           .repeats_component = signature.repeats_component ? 1 : 0,
           .runs_code = description_.runs_code ? 1 : 0,
           .table_input = description_.table_input.c_str(),
           .table_from = description_.table_from,
           .table_to = description_.table_to};
}

char* runtime::handed_over(const std::string& text) {
  char* copy = strdup(text.c_str());
  if (!copy) throw std::bad_alloc();
  return copy;
}

deckfn_deck::deckfn_deck(std::unique_ptr<const runtime::Catalogue> opened)
    : catalogue(std::move(opened)), names(catalogue->names()), diagnostics(catalogue->diagnostics()) {
  for (std::size_t i = 0; i < names.size(); ++i) numbers.emplace(names[i], i);
}

std::size_t deckfn_deck::find(const std::string& name) const {
  if (const auto found = numbers.find(name); found != numbers.end()) return found->second;
  // 4C's conditions call a function by its number.
  if (catalogue->dialect() == "4c" && !name.empty() && std::ranges::all_of(name, ir::is_digit))
    return find("FUNCT" + name);
  catalogue->explain_missing(name);
  std::string advice = ir::suggestion(name, names);
  if (advice.empty()) {
    constexpr std::size_t most_shown = 8;
    const std::string first =
        ir::printable(ir::join(std::span(names).first(std::min(names.size(), most_shown))));
    advice = names.empty() ? "; the deck defines none"
                           : "; the deck has " + first + (names.size() > most_shown ? ", ..." : "");
  }
  ir::fail_in(catalogue->path(), ir::Fault::request, "there is no function " + ir::quote(name) + advice);
}

deckfn_status deckfn_open(const char* path, const deckfn_options* options, deckfn_deck** deck) {
  return guarded([&] {
    cleared(deck, "deck");
    *deck = new deckfn_deck(
        runtime::open_file(required_text(path, "path"), options ? *options : deckfn_options()));
  });
}

deckfn_status deckfn_open_memory(const void* data, size_t size, const char* name,
                                 const deckfn_options* options, deckfn_deck** deck) {
  return guarded([&] {
    cleared(deck, "deck");
    const std::string_view bytes(size == 0 ? "" : &required(static_cast<const char*>(data), "data"), size);
    *deck = new deckfn_deck(
        runtime::open_bytes(bytes, name ? name : "<memory>", options ? *options : deckfn_options()));
  });
}

void deckfn_close(deckfn_deck* deck) {
  const runtime::DefaultModes modes;
  delete deck;
}

const char* deckfn_deck_dialect(const deckfn_deck* deck) {
  return deck ? deck->catalogue->dialect().c_str() : "";
}
deckfn_diagnostics deckfn_deck_diagnostics(const deckfn_deck* deck) {
  return deck ? deck->diagnostics.get() : runtime::DiagnosticList::none();
}
size_t deckfn_function_count(const deckfn_deck* deck) { return deck ? deck->names.size() : 0; }
const char* deckfn_function_name(const deckfn_deck* deck, size_t index) {
  return index < deckfn_function_count(deck) ? deck->names[index].c_str() : "";
}

deckfn_status deckfn_describe(const deckfn_deck* deck, const char* function,
                              const deckfn_function_info** info) {
  return guarded([&] {
    cleared(info, "info");
    const std::size_t number = required(deck, "deck").find(required_text(function, "function"));
    const std::scoped_lock lock(deck->infos_mutex);
    if (!deck->infos.contains(number)) deck->infos.try_emplace(number, deck->catalogue->describe(number));
    *info = deck->infos.at(number).get();
  });
}

deckfn_status deckfn_compile(const deckfn_deck* deck, const char* function, const char* inputs,
                             const char* outputs, deckfn_kernel** kernel) {
  return guarded([&] {
    cleared(kernel, "kernel");
    const std::size_t number = required(deck, "deck").find(required_text(function, "function"));
    const runtime::Request request{runtime::parse_inputs(required_text(inputs, "inputs")),
                                   runtime::parse_outputs(required_text(outputs, "outputs"))};
    *kernel = deck->catalogue->compile(number, request).release();
  });
}

deckfn_status deckfn_compile_expression(const char* expression, const char* inputs, const char* outputs,
                                        const deckfn_options* options, deckfn_kernel** kernel) {
  std::optional<deckfn_deck> deck;
  const deckfn_status status = guarded([&] {
    cleared(kernel, "kernel");
    deckfn_options own = options ? *options : deckfn_options();
    if (ir::lower_case(own.dialect) != "formula") own.dialect = "expression";
    deck.emplace(runtime::open_bytes(required_text(expression, "expression"), "<expression>", own));
  });
  return deck ? deckfn_compile(&*deck, "f", inputs, outputs, kernel) : status;
}

deckfn_status deckfn_dump(const deckfn_deck* deck, const char* function, const char* inputs,
                          const char* outputs, const char* stage, char** text) {
  return guarded([&] {
    cleared(text, "text");
    const std::size_t number = required(deck, "deck").find(required_text(function, "function"));
    const std::string shown =
        deck->catalogue->dump(number, inputs ? std::optional(runtime::parse_inputs(inputs)) : std::nullopt,
                              runtime::parse_outputs(outputs ? outputs : "f"), required_text(stage, "stage"));
    *text = runtime::handed_over(shown);
  });
}
