#include "runtime/compiler/emit.h"

#include <algorithm>

#include "ir/support/files.h"
#include "ir/support/spelling.h"
#include "runtime/compiler/describe.h"
#include "runtime/compiler/exports.h"
#include "runtime/compiler/forms.h"
#include "runtime/compiler/linker.h"
#include "runtime/compiler/source_text.h"
#include "runtime/image/envelope.h"
#include "runtime/image/limits.h"

namespace deckfn::runtime::emit {
namespace {

std::vector<const codegen::Target*> targets_for(const deckfn_emit_options& options) {
  std::vector<const codegen::Target*> chosen = options.targets;
  for (const codegen::Target& target : codegen::targets) {
    if (options.targets.empty()) chosen.push_back(&target);
  }
  return chosen;
}

/// Makes paths relative to the deck's folder, so that the bytes do not depend on where the deck lies.
void shorten_paths(image::Contents& contents, const std::string& deck) {
  std::vector<std::string> folders;
  for (const std::string& path : {deck, ir::absolute_path(deck), ir::real_path(deck)})
    folders.push_back(ir::resolve_path(path, ""));
  const auto shorten = [&](std::string& path) {
    const auto folder = std::ranges::find_if(
        folders, [&](const std::string& start) { return !start.empty() && path.starts_with(start); });
    if (folder != folders.end()) path.erase(0, folder->size());
  };
  for (ir::Diagnostic& diagnostic : contents.diagnostics) shorten(diagnostic.file);
  for (image::Function& function : contents.functions) {
    shorten(function.description.file);
    for (ir::Diagnostic& diagnostic : function.description.diagnostics) shorten(diagnostic.file);
    for (CheckText& check : function.checks) shorten(check.place.file);
  }
}

class Emitter {
 public:
  Emitter(const frontend::Deck& deck, const deckfn_emit_options& options, bool fast)
      : deck_(deck),
        options_(options),
        targets_(targets_for(options)),
        compiler_(targets_, options, fast),
        derivative_applies_(options.derivatives.size()) {
    if (!options.source.empty()) source_.emplace(options, fast);
    for (const frontend::Definition& definition : deck.definitions) exports_.reserve_group(definition.name);
    contents_.producer = deckfn_version();
    contents_.dialect = deck.dialect;
    contents_.diagnostics = deck.diagnostics;
    for (const codegen::Target* target : targets_) contents_.targets.emplace_back(target->name);
    warn_of(contents_.diagnostics, "");
  }

  std::unique_ptr<deckfn_image> run(std::span<const std::size_t> functions) {
    for (std::size_t i = 0; i < deck_.definitions.size(); ++i) {
      if (!std::ranges::binary_search(functions, i)) {
        contents_.unchosen.push_back(deck_.definitions[i].name);
        continue;
      }
      if (!errors_.attempt([&] { add_function(i); })) has_failed_ = true;
      if (options_.progress)
        options_.progress(options_.progress_context, static_cast<double>(contents_.functions.size()) /
                                                         static_cast<double>(functions.size()));
    }
    errors_.raise();
    require_some_use();
    return source_ ? write_source() : link();
  }

 private:
  void add_function(std::size_t number) {
    const frontend::Definition& definition = deck_.definitions[number];
    image::Function record;
    try {
      const ir::Function function = read(definition, record.description);
      // After a fault the rest is only read, for its own faults.
      if (has_failed_) return;
      located(definition, [&] { add_form(record, function, {}); });
      add_derivatives(definition, function, record);
      warn_of(record.description.diagnostics, "");
      if (!source_) add_symbols(number, record);
    } catch (const ir::Error& error) {
      const bool is_sound = error.fault() == ir::Fault::unsupported || error.fault() == ir::Fault::forbidden;
      if (options_.needs_each_function() || (!options_.keep_going && !is_sound)) throw;
      warn_of(error.diagnostics(), fmt::format("; so {} is left out", ir::printable(definition.name)));
      record = {};
      record.description = describe_failure(deck_, definition, error);
    }
    contents_.functions.push_back(std::move(record));
  }

  ir::Function read(const frontend::Definition& definition, Description& description) const {
    frontend::Lowering lowering;
    for (std::size_t i = 1; i <= options_.library_inputs; ++i)
      lowering.offered_inputs.push_back(fmt::format("v{}", i));
    frontend::Lowered lowered = frontend::lower(definition, lowering);
    const auto refuse = [&](const std::string& why) {
      throw ir::Error(ir::Fault::unsupported, definition.span, ir::printable(definition.name) + ": " + why);
    };
    if (source_) located(definition, [&] { source_->require_writable(lowered.function); });
    if (lowered.takes_any_inputs && options_.library_inputs == 0)
      refuse(
          "the deck does not say how many inputs its library takes, and emitting needs --library-inputs for "
          "that");
    if (std::max(lowered.function.inputs.size(), lowered.function.outputs.size()) > limits::emitted_arrays)
      refuse(fmt::format("the limit for emitting is {0} inputs and {0} components", limits::emitted_arrays));
    description = describe_lowered(deck_, definition, lowered);
    description.diagnostics = lowering.diagnostics.warnings();
    return std::move(lowered.function);
  }

  void add_form(image::Function& record, const ir::Function& function, const image::Indices& by) {
    source_ ? source_->add(function, by) : compiler_.add(record, function, by);
  }

  /// Runs a step that the function can do without. Returns why it failed, or nothing.
  template <class Work>
  std::string optionally(const frontend::Definition& definition, Work work) {
    try {
      work();
      return {};
    } catch (ir::Error& error) {
      error.locate(definition.span).concerning(definition.name);
      if (options_.needs_each_function()) throw;
      warn_of(error.diagnostics(), "");
      return error.diagnostics().front().message;
    }
  }

  void add_derivatives(const frontend::Definition& definition, const ir::Function& function,
                       image::Function& record) {
    for (std::size_t i = 0; i < options_.derivatives.size(); ++i) {
      if (image::inputs_named(options_.derivatives[i], record.description.signature))
        derivative_applies_[i] = true;
    }
    for (const image::Indices& by : image::derivatives_for(options_, record.description.signature)) {
      std::string refusal = optionally(definition, [&] { add_form(record, function, by); });
      if (!refusal.empty()) record.forms.push_back({by, std::move(refusal), {}, {}});
    }
    if (!source_) compiler_.add_joint_forms(record, function);
  }

  void add_symbols(std::size_t number, const image::Function& record) {
    const frontend::Definition& definition = deck_.definitions[number];
    if (!options_.truchas_orders.empty()) exports_.add_for_truchas(record, options_.truchas_orders[number]);
    if (!options_.prefix.empty())
      optionally(definition, [&] { exports_.add_for_header(record, options_.prefix); });
    if (options_.truchas)
      optionally(definition, [&] { exports_.add_for_truchas(record, *options_.truchas); });
  }

  void warn_of(const std::vector<ir::Diagnostic>& diagnostics, const std::string& consequence) {
    for (ir::Diagnostic diagnostic : diagnostics) {
      if (diagnostic.severity == ir::Severity::error) {
        diagnostic.severity = ir::Severity::warning;
        diagnostic.message += consequence;
      }
      warnings_.push_back(std::move(diagnostic));
    }
  }

  /// An option that applies to no function is likely a slip.
  void require_some_use() {
    const auto warn = [&](std::string message) {
      warnings_.push_back({ir::Severity::warning, std::move(message), deck_.path});
    };
    if (contents_.functions.empty()) warn("the deck defines no function");
    for (std::size_t i = 0; i < options_.derivatives.size(); ++i) {
      if (!derivative_applies_[i]) {
        warn(fmt::format("no emitted function has the inputs for the derivative {}",
                         ir::quote(ir::join(options_.derivatives[i], ","))));
      }
    }
    if (options_.truchas && exports_.truchas_groups().empty()) {
      warnings_.push_back({ir::Severity::error, "no function can have a symbol for Truchas", deck_.path});
      throw ir::Error(ir::Fault::request, warnings_);
    }
    if (options_.truchas) {
      warn(
          fmt::format("these symbols are right only where Truchas passes {}: an initial value gets x,y,z and "
                      "a property T, and "
                      "specific heat, enthalpy and expansion take no library; 'deckfn prepare' fits each "
                      "function to its uses",
                      ir::printable(ir::join(*options_.truchas, ","))));
    }
  }

  std::unique_ptr<deckfn_image> write_source() {
    if (source_->is_empty() && !contents_.functions.empty()) {
      warnings_.push_back({ir::Severity::error, "no function can be written as source", deck_.path});
      throw ir::Error(ir::Fault::unsupported, warnings_);
    }
    auto made = std::make_unique<deckfn_image>();
    made->bytes = source_->text();
    made->is_source = true;
    made->warnings = DiagnosticList(std::move(warnings_));
    return made;
  }

  std::unique_ptr<deckfn_image> link() {
    for (const image::Function& function : contents_.functions) {
      if (!options_.prefix.empty()) exports_.add_joint_for_header(function, options_.prefix);
    }
    std::vector<codegen::LibrarySlot> slots = compiler_.take_slots();
    contents_.slot_count = slots.size();
    shorten_paths(contents_, deck_.path);
    std::vector<std::string> objects = compiler_.take_objects();
    objects.push_back(
        codegen::compile_index({image::note_for(image::encode(std::move(contents_))), image::table_symbol,
                                std::move(slots), targets_, exports_.symbols()}));
    auto made = std::make_unique<deckfn_image>();
    made->bytes = link_library(objects, *targets_.front());
    image::seal(made->bytes);
    made->warnings = DiagnosticList(std::move(warnings_));
    if (options_.has_symbols()) made->header = exports_.header();
    made->truchas_groups = exports_.truchas_groups();
    return made;
  }

  const frontend::Deck& deck_;
  const deckfn_emit_options& options_;
  std::vector<const codegen::Target*> targets_;
  FormCompiler compiler_;
  /// With this, nothing is compiled.
  std::optional<SourceText> source_;
  Exports exports_;
  image::Contents contents_;
  std::vector<bool> derivative_applies_;
  std::vector<ir::Diagnostic> warnings_;
  ir::Diagnostics errors_;
  bool has_failed_ = false;
};

}  // namespace

std::unique_ptr<deckfn_image> emit_image(const frontend::Deck& deck, std::span<const std::size_t> functions,
                                         const deckfn_emit_options& options, bool fast) {
  return Emitter(deck, options, fast).run(functions);
}

}  // namespace deckfn::runtime::emit
