#include "frontend/fourc/reader.h"

#include <algorithm>
#include <map>
#include <memory>
#include <tuple>

#include "frontend/fourc/item.h"
#include "frontend/fourc/keywords.h"
#include "frontend/fourc/library.h"
#include "frontend/fourc/named/lower.h"
#include "frontend/fourc/scatra.h"
#include "frontend/fourc/sections.h"
#include "frontend/fourc/symbolic.h"
#include "frontend/fourc/uses/survey.h"
#include "ir/support/look_alikes.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::fourc {
namespace {

/// The sections that some functions take numbers from.
struct Surroundings {
  Surroundings(std::vector<Section> material_sections, std::vector<Section> electrochemistry_sections)
      : materials(std::move(material_sections)), electrochemistry(std::move(electrochemistry_sections)) {}

  named::Materials materials;
  std::vector<Section> electrochemistry;
};

Lowered lower_items(const Section& section, std::span<const Item> items, const Surroundings& around,
                    ir::Diagnostics& diagnostics) {
  const auto first = std::ranges::find_if(
      items, [](const Item& item) { return item.is_sound() && item.kind != keyword::variable; });
  if (items[0].kind == keyword::variable && first == items.end()) {
    diagnostics.attempt([&] { ir::fail(items[0].map.span, "a VARIABLE needs an expression before it"); });
  }
  if (first == items.end()) return lower_symbolic(keyword::space_time, items, diagnostics);
  if (first->kind == keyword::space_time || first->kind == keyword::time)
    return lower_symbolic(first->kind, items, diagnostics);
  for (const Item& other : items) {
    if (&other == &*first || !other.is_sound()) continue;
    diagnostics.attempt([&] {
      ir::fail(other.map.span, "{} must be alone in its section, but there is also {}", first->kind,
               other.kind);
    });
  }
  if (first->kind == keyword::free_names) return lower_varfunction(*first, diagnostics);
  first->map.allow_only({first->kind}, first->kind);
  if (first->kind == keyword::arrhenius) return lower_arrhenius(first->value(), around.electrochemistry);
  if (first->kind == keyword::scatra) return lower_magnet(first->value());
  return first->kind == keyword::polynomial ? lower_polynomial(first->value())
                                            : lower_spline(first->value(), section.file, diagnostics);
}

Lowered lower_section(const Section& section, const Surroundings& around, ir::Diagnostics& diagnostics) {
  std::vector<Tree> written = section.items();
  if (auto built_in = named::lower_named(written, around.materials, diagnostics)) return std::move(*built_in);
  std::vector<Item> items;
  for (Tree& item : written) items.push_back(read_item(std::move(item), diagnostics));
  return lower_items(section, items, around, diagnostics);
}

/// Variables are read before the expressions that use them, but a person reads from the top.
ir::Error in_reading_order(const ir::Error& error) {
  std::vector<ir::Diagnostic> found = error.diagnostics();
  const bool sortable = std::ranges::all_of(found, [&](const ir::Diagnostic& diagnostic) {
    return diagnostic.severity == ir::Severity::error && diagnostic.file == found[0].file;
  });
  if (sortable) {
    std::ranges::sort(found, {}, [](const ir::Diagnostic& diagnostic) {
      return std::tie(diagnostic.line, diagnostic.column, diagnostic.message);
    });
  }
  return {error.fault(), std::move(found)};
}

Lowered lower_function(std::span<const Section> same_name, const Surroundings& around,
                       ir::Diagnostics& diagnostics) {
  try {
    Lowered lowered;
    diagnostics.attempt([&] { lowered = lower_section(the_only(same_name), around, diagnostics); });
    diagnostics.raise();
    lowered.function.repeats_component = lowered.function.outputs.size() == 1;
    return lowered;
  } catch (const ir::Error& error) {
    throw in_reading_order(error);
  }
}

/// A section with a fault in it is not empty.
bool is_empty(const Section& section) {
  try {
    return section.items().empty();
  } catch (const ir::Error&) {
    return false;
  }
}

std::string why_skipped(const Section& section) {
  if (section.nested)
    return fmt::format("4C does not take this for the section {}, because it is indented under another",
                       section.meant);
  if (section.meant == "FUNCT0") return "4C does not read this section: functions count from FUNCT1";
  std::string advice = ir::look_alike_advice(section.span.text());
  if (advice.empty()) {
    const bool only_case = ir::lower_case(section.span.text()).ends_with(ir::lower_case(section.meant));
    advice = only_case ? "; write the name in capitals" : "; write exactly that";
  }
  return fmt::format("4C does not take this for the section {}{}", section.meant, advice);
}

Definition define(const std::vector<Section>& same_name, const std::shared_ptr<const Surroundings>& around) {
  return {same_name[0].name, same_name[0].span, [same_name, around](Lowering& lowering) {
            return lower_function(same_name, *around, lowering.diagnostics);
          }};
}

}  // namespace

bool recognises(std::string_view text) { return has_known_section(text); }

Deck read(const ir::RawFile& file) {
  std::map<long long, std::vector<Section>> numbered;
  std::vector<Section> material_sections;
  std::vector<Section> electrochemistry;
  Deck deck;
  std::map<std::string, ir::Diagnostic> absent;
  const auto warn_of_absence = [&](const std::string& name, const ir::Span& span, const std::string& why) {
    deck.diagnostics.push_back(ir::diagnose(ir::Severity::warning, span, why));
    absent[name] = ir::diagnose(ir::Severity::error, span, why);
  };
  Sections found = collect_sections(file);
  for (Section& section : found.sections) {
    if (!section.meant.empty()) {
      warn_of_absence(section.meant, section.span, why_skipped(section));
      continue;
    }
    const auto number = function_number(section.name);
    std::vector<Section>& others = section.name == materials_name ? material_sections : electrochemistry;
    (number ? numbered[*number] : others).push_back(std::move(section));
  }
  const auto around =
      std::make_shared<const Surroundings>(std::move(material_sections), std::move(electrochemistry));

  for (const auto& [number, sections] : numbered) {
    const Section& section = sections[0];
    const auto gap = std::ssize(deck.definitions) + 1;
    if (sections.size() == 1 && is_empty(section)) {
      absent[section.name] =
          ir::diagnose(ir::Severity::error, section.span,
                       fmt::format("{} is empty, so it defines no function", section.name));
    } else if (number == gap) {
      deck.definitions.push_back(define(sections, around));
    } else {
      warn_of_absence(
          section.name, section.span,
          fmt::format("{} does not exist for 4C, which stops reading at FUNCT{} because that is {}",
                      section.name, gap, numbered.contains(gap) ? "empty" : "missing"));
    }
  }
  deck.explain_missing = [absent](const std::string& name) {
    if (const auto why = absent.find(name); why != absent.end())
      throw ir::Error(ir::Fault::request, {why->second});
  };
  deck.survey = [files = std::move(found.files)](const Deck& own, const SurveyRequest& request) {
    return uses::survey(own, files, request);
  };
  return deck;
}

}  // namespace deckfn::frontend::fourc
