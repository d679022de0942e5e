#include "frontend/fourc/reader.h"

#include <map>

#include "frontend/fourc/keywords.h"
#include "frontend/fourc/legacy_line.h"
#include "frontend/fourc/library.h"
#include "frontend/fourc/sections.h"
#include "frontend/fourc/symbolic.h"

namespace deckfn::frontend::fourc {
namespace {

Item read_item(const Tree& written) {
  Item item{written.kind == Tree::Kind::scalar ? parse_legacy_line(written) : written, {}, {}};
  if (item.map.member_count() == 0) ir::fail(written.span, "an item must be a map of keys, or a legacy line");
  const Tree* stranger = nullptr;
  for (std::size_t i = 0; i < item.map.member_count(); ++i) {
    const Tree& key = item.map.key(i);
    item.kind = keyword::kind_named(key.text);
    item.keyword = key.text;
    if (!item.kind.empty()) return item;
    if (!stranger && key.text != keyword::component) stranger = &key;
  }
  if (item.map.find("TYPE") && item.map.find("NAME")) ir::fail(item.map.span, "VARIABLE is missing");
  if (stranger) keyword::refuse_unknown(*stranger);
  ir::fail(item.map.span, "COMPONENT needs a function beside it");
}

Lowered lower_items(const Section& section, std::span<const Item> items, ir::Diagnostics& diagnostics) {
  const Item& first = items[0];
  if (first.kind == keyword::variable)
    ir::fail(first.map.span, "a VARIABLE must come after the expression that uses it");
  if (first.kind == keyword::space_time || first.kind == keyword::time)
    return lower_symbolic(items, diagnostics);
  if (items.size() > 1)
    ir::fail(items[1].map.span, "nothing may follow {}, but {} does", first.kind, items[1].kind);
  if (first.kind == keyword::free_names) return lower_varfunction(first);
  first.map.allow_only({first.kind}, first.kind);
  return first.kind == keyword::polynomial ? lower_polynomial(first.value())
                                           : lower_spline(first.value(), section.file);
}

Lowered lower_section(const Section& section, ir::Diagnostics& diagnostics) {
  std::vector<Item> items;
  for (const Tree& written : section.items())
    diagnostics.attempt([&] { items.push_back(read_item(written)); });
  diagnostics.raise();
  Lowered lowered = lower_items(section, items, diagnostics);
  lowered.function.repeats_component = lowered.function.outputs.size() == 1;
  return lowered;
}

/// A section with a fault in it is not empty.
bool is_empty(const Section& section) {
  try {
    return section.items().empty();
  } catch (const ir::Error&) {
    return false;
  }
}

Definition define(const std::vector<Section>& same_name) {
  return {same_name[0].name, same_name[0].span, [same_name](Lowering& lowering) {
            if (same_name.size() > 1) {
              throw ir::Error(ir::Error(ir::Fault::deck, same_name[1].span, "the section is defined twice")
                                  .note(same_name[0].span, "the first is here"));
            }
            return lower_section(same_name[0], lowering.diagnostics);
          }};
}

}  // namespace

bool recognises(std::string_view text) { return has_known_section(text); }

Deck read(const RawFile& file) {
  std::map<long long, std::vector<Section>> numbered;
  for (Section& section : collect_sections(file)) {
    if (const auto number = function_number(section.name)) numbered[*number].push_back(std::move(section));
  }

  Deck deck;
  std::map<std::string, ir::Diagnostic> absent;
  for (const auto& [number, sections] : numbered) {
    const Section& section = sections[0];
    const auto gap = std::ssize(deck.definitions) + 1;
    if (sections.size() == 1 && is_empty(section)) {
      absent[section.name] =
          ir::diagnose(ir::Severity::error, section.span,
                       fmt::format("{} is empty, so it defines no function", section.name));
    } else if (number == gap) {
      deck.definitions.push_back(define(sections));
    } else {
      const std::string why =
          fmt::format("{} does not exist for 4C, which stops reading at FUNCT{} because that is {}",
                      section.name, gap, numbered.contains(gap) ? "empty" : "missing");
      deck.diagnostics.push_back(ir::diagnose(ir::Severity::warning, section.span, why));
      absent[section.name] = ir::diagnose(ir::Severity::error, section.span, why);
    }
  }
  deck.explain_missing = [absent](const std::string& name) {
    if (const auto found = absent.find(name); found != absent.end())
      throw ir::Error(ir::Fault::request, {found->second});
  };
  return deck;
}

}  // namespace deckfn::frontend::fourc
