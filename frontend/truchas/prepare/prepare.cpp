#include "frontend/truchas/prepare/prepare.h"

#include <algorithm>
#include <list>
#include <memory>
#include <set>

#include "frontend/truchas/constants.h"
#include "frontend/truchas/functions.h"
#include "frontend/truchas/limits.h"
#include "frontend/truchas/namelist.h"
#include "frontend/truchas/needs.h"
#include "frontend/truchas/prepare/closed_form.h"
#include "frontend/truchas/prepare/edits.h"
#include "frontend/truchas/reader.h"
#include "frontend/truchas/toolhead.h"
#include "ir/rebuild.h"
#include "ir/support/escaping.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::truchas {
namespace {

/// What a function is at some of its uses. Uses that agree in it share a group.
struct Form {
  GroupKind kind = GroupKind::function;
  std::size_t components = 1;
  /// Where each input stands in `v`.
  std::vector<std::size_t> places;
  Handling handling = Handling::calls;

  bool operator==(const Form&) const = default;
};

struct NewGroup {
  Form form;
  std::string name;
  /// All but its name. A library's are known once that is compiled.
  std::string variables;
};

/// A function of the deck or of another, and the groups that are to stand for it.
struct Subject {
  /// Null for another deck's.
  const Group* group = nullptr;
  ir::Span span;
  std::shared_ptr<const Lowered> lowered;
  Needs needs;
  std::list<NewGroup> groups = {};
};

class Preparer {
 public:
  Preparer(const PrepareRequest& request, const ir::RawFile& file) : request_(request), outline_(file) {
    for (const Group& group : outline_.groups()) {
      if (group.is_function()) names_.insert(group.name);
    }
    for (const Deck& other : request.others) {
      for (const Definition& definition : other.definitions)
        foreign_[std::string(cut_to_name(definition.name))].push_back(&definition);
    }
  }

  Prepared run(std::string_view bytes) && {
    ir::Diagnostics faults;
    for (const Group& group : outline_.groups())
      faults.attempt([&] { group.reading([&] { read_group(group); }); });
    faults.raise();
    const std::vector<UseSite> sites = find_uses(outline_.source()).sites;
    for (const UseSite& site : sites) names_.insert(site.use.function);
    for (const UseSite& site : sites) faults.attempt([&] { serve(site); });
    faults.raise();
    compile_library();
    const std::string appended = write_groups();
    result_.bytes = edited(bytes, std::move(edits_), appended);
    return std::move(result_);
  }

 private:
  void note(const ir::Span& span, std::string message) {
    result_.diagnostics.push_back(ir::diagnose(ir::Severity::note, span, std::move(message)));
  }

  void keep_warnings(const ir::Diagnostics& diagnostics) {
    result_.diagnostics.insert(result_.diagnostics.end(), diagnostics.warnings().begin(),
                               diagnostics.warnings().end());
  }

  void read_group(const Group& group) {
    const Namelist namelist(group);
    if (group.kind == GroupKind::toolhead) return mend_toolhead(namelist);
    if (group.kind == GroupKind::toolpath) {
      if (const Setting& commands = namelist["command_string"]; commands.text.size() > solver_command_length)
        ir::fail(commands.place,
                 "the solver reads only {} characters of command_string; move them to a command_file",
                 solver_command_length);
      return;
    }
    outline_.require_unique(group.kind, group.name);
    if (namelist["library_path"].given()) result_.libraries.push_back(namelist["library_path"].text);
    ir::Diagnostics warnings;
    auto lowered = std::make_shared<const Lowered>(lower_function(group, outline_, {}, warnings));
    keep_warnings(warnings);
    own_[&group] =
        &subjects_.emplace_back(Subject{&group, group.header, lowered, needs_of(*lowered, group, outline_)});
  }

  /// The group stays even if a library takes its laser's place, since the solver ends its steps where the
  /// path turns.
  void mend_toolhead(const Namelist& namelist) {
    if (const ir::Span& name = namelist["laser_wave_length"].place;
        ir::lower_case(name.text()) == "laser_wavelength")
      edits_.push_back({name, "laser_wave_length"});
    if (!aborts_solver(namelist)) return;
    const Setting& power = namelist["laser_power_func"];
    edits_.push_back({power.place.part(0, power.span().offset + power.span().length - power.place.offset),
                      "laser_power = 1"});
    dropped_uses_.insert(power.span().offset);
  }

  /// Null for a function whose fault was reported at an earlier use.
  Subject* subject_of(const UseSite& site) {
    const Use& use = site.use;
    const std::span<const Group* const> same = outline_.named(GroupKind::function, use.function);
    const auto other = foreign_.find(use.function);
    if (!same.empty() && !site.rule) return own_.at(same[0]);
    if (!same.empty() || other == foreign_.end())
      return own_.at(
          &outline_.resolve(site.rule ? site.rule->kind : GroupKind::function, use.function, use.span));
    const std::vector<const Definition*>& found = other->second;
    if (found.size() > 1) {
      throw ir::Error(
          ir::Error(ir::Fault::deck, use.span,
                    fmt::format("the other decks define {} more than once", ir::quote(use.function)))
              .note(found[0]->span, "here")
              .note(found[1]->span, "and here"));
    }
    const auto [known, is_new] = imported_.try_emplace(found[0]);
    if (is_new) {
      Lowering lowering;
      auto lowered = std::make_shared<const Lowered>(lower(*found[0], lowering));
      keep_warnings(lowering.diagnostics);
      known->second = &subjects_.emplace_back(Subject{nullptr, found[0]->span, lowered, needs_of(*lowered)});
    }
    return known->second;
  }

  static Form form_at(const UseSite& site, const Subject& subject) {
    const ir::Function& function = subject.lowered->function;
    Form form;
    form.components =
        site.rule && site.rule->components > 0 ? site.rule->components : function.outputs.size();
    if (site.rule) {
      form.kind = site.rule->kind;
      form.handling = site.rule->handling;
    } else if (subject.group ? subject.group->kind == GroupKind::vfunction : form.components > 1) {
      form.kind = GroupKind::vfunction;
    }
    const std::vector<bool> used = ir::used_inputs(function);
    for (std::size_t i = 0; i < used.size(); ++i)
      form.places.push_back(used[i] ? place_in_v(function.inputs[i], site.use.arguments).value_or(0)
                                    : unread);
    return form;
  }

  void serve(const UseSite& site) {
    if (!site.is_read || dropped_uses_.contains(site.use.span.offset)) return;
    if (Subject* subject = subject_of(site)) serve(site, *subject);
  }

  void serve(const UseSite& site, Subject& subject) {
    const Use& use = site.use;
    const auto refuse = [&](std::string_view fault) {
      throw ir::Error(
          ir::Error(ir::Fault::deck, use.span, fmt::format("{} in {} {}", use.key, use.user, fault))
              .note(subject.span, ir::quote(use.function) + " is defined here"));
    };
    if (const std::string fault = misfit(subject.needs, site); !fault.empty()) refuse(fault);
    const Form form = form_at(site, subject);
    if (subject.needs.is_native && subject.needs.obstacle(form.handling).empty()) return;
    if (form.kind == GroupKind::complex_vfunction) refuse("takes only a complex library of your own");
    const auto& externals = subject.lowered->function.graph.externals();
    if (form.handling == Handling::calls && !externals.empty())
      refuse(fmt::format("cannot have {} from a library, since only deckfn can bind {}",
                         ir::quote(use.function), ir::printable(externals[0].description)));

    auto group = std::ranges::find(subject.groups, form, &NewGroup::form);
    if (group == subject.groups.end()) {
      std::string variables =
          form.handling == Handling::calls
              ? ""
              : closed_form(*subject.lowered, form.places, site, request_, result_.diagnostics);
      const bool takes_name = subject.groups.empty() && !subject.needs.is_native;
      group = subject.groups.insert(
          group, {form, takes_name ? use.function : fresh_name(use.function), std::move(variables)});
      if (form.handling == Handling::calls) add_to_library(subject, *group);
    }
    if (group->name == use.function) return;
    edits_.push_back({use.span, ir::fortran_string(group->name)});
    note(use.span,
         fmt::format("this use needs a group of its own, so it now names {}", ir::quote(group->name)));
  }

  std::string fresh_name(const std::string& wanted) {
    for (std::size_t& number = last_numbers_.try_emplace(wanted, 1).first->second;;) {
      const std::string suffix = fmt::format("_{}", ++number);
      std::size_t kept = std::min(wanted.size(), name_length - suffix.size());
      while (kept < wanted.size() && ir::continues_character(wanted[kept])) --kept;
      if (const auto [name, is_new] = names_.insert(wanted.substr(0, kept) + suffix); is_new) return *name;
    }
  }

  void add_to_library(const Subject& subject, NewGroup& group) {
    const Form& form = group.form;
    // Inputs that stand at one place, such as T and v1, become one.
    Lowered placed{{}, std::string(keyword_of(form.kind))};
    std::map<std::size_t, ir::Value> by_place;
    std::vector<ir::Value> inputs;
    std::vector<std::string> arguments;
    for (std::size_t i = 0; i < form.places.size(); ++i) {
      const std::size_t place = form.places[i];
      if (place != unread && !by_place.contains(place)) {
        arguments.resize(std::max(arguments.size(), place + 1));
        arguments[place] = subject.lowered->function.inputs[i];
        by_place[place] = placed.function.add_input(arguments[place]);
      }
      inputs.push_back(place == unread ? ir::Value() : by_place[place]);
    }
    const std::vector<ir::Value> outputs =
        ir::inline_call(placed.function, subject.lowered->function, inputs);
    for (std::size_t k = 0; k < form.components; ++k) placed.function.add_output(outputs[k % outputs.size()]);
    library_.push_back(
        {{group.name, subject.span, [placed = std::move(placed)](Lowering&) { return placed; }},
         std::move(arguments),
         form.kind == GroupKind::vfunction});
    library_groups_.push_back(&group);
  }

  void compile_library() {
    if (library_.empty()) return;
    const std::vector<std::string> symbols = request_.compile(library_);
    for (std::size_t i = 0; i < symbols.size(); ++i) {
      NewGroup& group = *library_groups_[i];
      group.variables = fmt::format("  type = 'library'\n  library_path = {}\n  library_symbol = '{}'\n",
                                    ir::fortran_string(request_.library_path), symbols[i]);
      if (library_[i].is_vector) group.variables += fmt::format("  dim = {}\n", group.form.components);
    }
  }

  /// Replaces the groups that the solver cannot run, and returns those that are added.
  std::string write_groups() {
    std::string appended;
    for (const Subject& subject : subjects_) {
      std::vector<std::string> texts;
      for (const NewGroup& group : subject.groups)
        texts.push_back(fmt::format("&{}\n  name = {}\n{}/", keyword_of(group.form.kind),
                                    ir::fortran_string(group.name), group.variables));
      if (!subject.group || subject.needs.is_native) {
        for (const std::string& text : texts) appended += "\n" + text + "\n";
        continue;
      }
      if (texts.empty()) {
        note(subject.span,
             subject.group->title() + " is left out, since the solver cannot read it and nothing uses it");
        texts.push_back("! " + subject.group->title() + " was not used.");
      }
      edits_.push_back({subject.span.part(0, subject.group->length), ir::join(texts, "\n")});
    }
    return appended;
  }

  static constexpr std::size_t unread = SIZE_MAX;

  const PrepareRequest& request_;
  const Outline outline_;
  /// The other decks' functions, by their names as the solver cuts them.
  std::map<std::string, std::vector<const Definition*>> foreign_;
  std::list<Subject> subjects_;
  std::map<const Group*, Subject*> own_;
  std::map<const Definition*, Subject*> imported_;
  std::set<std::string> names_;
  std::map<std::string, std::size_t> last_numbers_;
  /// The offsets of the uses that an edit has removed.
  std::set<std::size_t> dropped_uses_;
  std::vector<LibraryFunction> library_;
  std::vector<NewGroup*> library_groups_;
  std::vector<Edit> edits_;
  Prepared result_;
};

}  // namespace

Prepared prepare(const PrepareRequest& request) {
  const ir::RawFile file = ir::RawFile::view(request.path, request.bytes);
  std::vector<ir::Diagnostic> stray = read(file).diagnostics;
  if (std::ranges::count(stray, ir::Severity::error, &ir::Diagnostic::severity) > 0)
    throw ir::Error(ir::Fault::deck, stray);
  // The solver reads neither UTF-16 nor CR line ends, so such a deck is written as it was decoded.
  const bool is_as_written =
      file.bytes().data() + file.bytes().size() == request.bytes.data() + request.bytes.size();
  Prepared prepared;
  try {
    prepared = Preparer(request, file).run(is_as_written ? request.bytes : file.bytes());
  } catch (const ir::Error& error) {
    // A warning may say why a function is missing.
    std::vector<ir::Diagnostic> all = error.diagnostics();
    all.insert(all.end(), stray.begin(), stray.end());
    throw ir::Error(error.fault(), std::move(all));
  }
  prepared.diagnostics.insert(prepared.diagnostics.begin(), stray.begin(), stray.end());
  return prepared;
}

}  // namespace deckfn::frontend::truchas
