#include "frontend/truchas/reader.h"

#include <algorithm>
#include <memory>
#include <tuple>
#include <unordered_set>

#include "frontend/truchas/constants.h"
#include "frontend/truchas/functions.h"
#include "frontend/truchas/limits.h"
#include "frontend/truchas/survey.h"
#include "frontend/truchas/toolhead.h"
#include "frontend/truchas/toolpath.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::truchas {
namespace {

/// The group that each function's name stands for, in the deck's order. A VFUNCTION hides the others.
std::vector<const Group*> visible_functions(const Outline& outline) {
  std::vector<const Group*> visible;
  for (const Group& group : outline.groups()) {
    const std::span<const Group* const> same = outline.named(group.kind, group.name);
    if (!group.is_function() || group.name.empty() || same[0] != &group) continue;
    const auto vector = std::ranges::find(same, GroupKind::vfunction, &Group::kind);
    visible.push_back(vector == same.end() ? &group : *vector);
  }
  std::ranges::sort(visible);
  return visible;
}

/// The groups that lowering `functions` reads.
std::unordered_set<const Group*> groups_behind(std::vector<const Group*> functions, const Outline& outline) {
  std::unordered_set<const Group*> reached(functions.begin(), functions.end());
  std::vector<const Group*> waiting = std::move(functions);
  const auto follow = [&](GroupKind kind, const std::string& name) {
    const std::span<const Group* const> same = outline.named(kind, name);
    // Only two groups can rightly share a name.
    for (const Group* group : same.first(name.empty() ? 0 : std::min<std::size_t>(same.size(), 2))) {
      if (reached.insert(group).second) waiting.push_back(group);
    }
  };
  while (!waiting.empty()) {
    const Group& group = *waiting.back();
    waiting.pop_back();
    follow(GroupKind::toolhead, group.toolhead);
    follow(GroupKind::toolpath, group.toolpath);
    follow(GroupKind::function, group.power);
  }
  return reached;
}

void check_by_itself(const Group& group, const Outline& outline) {
  if (group.name.empty()) {
    const Namelist namelist(group);
    namelist.require({"name"});
    if (group.kind != GroupKind::toolhead) ir::fail(namelist["name"].place, "name must not be blank");
  } else if (!group.is_function() && outline.named(group.kind, group.name)[0] != &group) {
    outline.require_unique(group.kind, group.name);
  }
  if (group.kind == GroupKind::toolpath) {
    std::ignore = read_toolpath(group, outline);
  } else if (group.kind == GroupKind::toolhead) {
    std::ignore = read_toolhead(group, outline);
  } else if (group.kind != GroupKind::vfunction) {
    ir::Diagnostics warnings;
    std::ignore = lower_function(group, outline, {}, warnings);
  }
}

/// The solver stops at a fault in any group, so `check` must also hear of those that no function reads.
std::vector<ir::Diagnostic> stray_faults(const std::vector<const Group*>& functions, const Outline& outline) {
  const std::unordered_set<const Group*> reached = groups_behind(functions, outline);
  std::vector<ir::Diagnostic> faults;
  for (const Group& group : outline.groups()) {
    if (faults.size() >= limits::stray_faults) break;
    if (reached.contains(&group)) continue;
    try {
      group.reading([&] { check_by_itself(group, outline); });
    } catch (const ir::Error& error) {
      faults.insert(faults.end(), error.diagnostics().begin(), error.diagnostics().end());
    }
  }
  return faults;
}

void explain_missing_function(const Outline& outline, const std::string& name) {
  const std::string absent = fmt::format("the deck has no function {}", ir::quote(name));
  const std::string_view cut = cut_to_name(name);
  if (const auto same = outline.named(GroupKind::function, cut); !cut.empty() && !same.empty()) {
    throw ir::Error(
        ir::Fault::request, same[0]->header,
        fmt::format("{}: a name is cut to {} characters and has no trailing blanks, so this one is {}",
                    absent, name_length, ir::quote(cut)));
  }
  for (const GroupKind kind : {GroupKind::toolhead, GroupKind::toolpath}) {
    if (const auto same = outline.named(kind, name); !same.empty()) {
      throw ir::Error(ir::Fault::request, same[0]->header,
                      fmt::format("{}, only this {}; a laser is a VFUNCTION of type 'toolhead-laser'", absent,
                                  keyword_of(kind)));
    }
  }
  // A fault may have cost the wanted function its name.
  if (const auto nameless = outline.named(GroupKind::function, ""); !nameless.empty()) {
    std::vector<ir::Diagnostic> diagnostics = {ir::diagnose(
        ir::Severity::error, nameless[0]->header, absent + ", but the name of this group cannot be read")};
    try {
      check_by_itself(*nameless[0], outline);
    } catch (const ir::Error& error) {
      diagnostics.insert(diagnostics.end(), error.diagnostics().begin(), error.diagnostics().end());
    }
    throw ir::Error(ir::Fault::request, std::move(diagnostics));
  }
}

}  // namespace

bool recognises(std::string_view text) { return has_group(text); }

Deck read(const ir::RawFile& file) {
  const auto outline = std::make_shared<const Outline>(file);
  const std::vector<const Group*> functions = visible_functions(*outline);
  Deck deck;
  for (const Group* group : functions) {
    deck.definitions.push_back({group->name, group->header, [outline, group](Lowering& lowering) {
                                  outline->require_unique(group->kind, group->name);
                                  return lower_function(*group, *outline, lowering.offered_inputs,
                                                        lowering.diagnostics);
                                }});
  }
  deck.diagnostics = stray_faults(functions, *outline);
  deck.diagnostics.insert(deck.diagnostics.end(), outline->warnings().begin(), outline->warnings().end());
  deck.explain_missing = [outline](const std::string& name) { explain_missing_function(*outline, name); };
  deck.survey = [outline](const Deck& own, const SurveyRequest& request) {
    return survey(own, *outline, request);
  };
  return deck;
}

}  // namespace deckfn::frontend::truchas
