#include "frontend/truchas/outline.h"

#include <algorithm>

#include "frontend/truchas/constants.h"
#include "frontend/truchas/lexer.h"
#include "frontend/truchas/limits.h"
#include "ir/support/limits.h"
#include "ir/support/look_alikes.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::truchas {
namespace {

struct Header {
  GroupKind kind;
  std::size_t offset;
  std::size_t length;
};

/// The first header from `at` on that is the first thing on its line.
std::optional<Header> find_header(std::string_view text, std::size_t at) {
  for (; (at = text.find('&', at)) != std::string_view::npos; ++at) {
    const std::size_t before = text.substr(0, at).find_last_not_of(" \t");
    if (before != std::string_view::npos && text[before] != '\n') continue;
    const std::string_view word = text.substr(at, text.find_first_of(" \t\r\n", at) - at);
    if (const auto kind = group_named(word.substr(1))) return Header{*kind, at, word.size()};
  }
  return std::nullopt;
}

std::vector<ir::Diagnostic> disguised_headers(const ir::SourcePtr& source) {
  constexpr std::size_t longest_start = 100;
  std::vector<ir::Diagnostic> warnings;
  for (ir::Lines lines(source->text()); lines.next() && warnings.size() < limits::stray_faults;) {
    const std::string_view start = lines.text().substr(0, longest_start);
    if (start.find('&') == std::string_view::npos || has_group(start) ||
        !has_group(ir::without_look_alikes(start)))
      continue;
    warnings.push_back(ir::diagnose(ir::Severity::warning, {source, lines.offset(), start.size()},
                                    "this line starts no group" + ir::look_alike_advice(start)));
  }
  return warnings;
}

std::string* name_field(Group& group, const Variable* variable) {
  if (!variable || variable->type != ValueType::name) return nullptr;
  if (variable->name == "name") return &group.name;
  if (variable->name == "toolhead") return &group.toolhead;
  if (variable->name == "toolpath") return &group.toolpath;
  return variable->name == "laser_power_func" ? &group.power : nullptr;
}

/// Picks the names out of the body that `text` starts with, and returns its last token.
Token skim(Group& group, std::string_view text) {
  Lexer lexer(text);
  std::string* field = nullptr;
  Token token = lexer.next();
  for (; !token.ends_group(); token = lexer.next()) {
    // A zero byte is an error, and a caller could not ask for a name that has one.
    if (field && token.kind == Token::Kind::string && token.text.find('\0') == std::string_view::npos)
      *field = read_string(token.text, ValueType::name);
    field = token.kind == Token::Kind::designator ? name_field(group, variable_named(group.kind, token.text))
                                                  : nullptr;
    if (!field) lexer.skip_numbers();
  }
  return token;
}

std::size_t table_number(GroupKind kind) {
  if (kind == GroupKind::toolpath) return 1;
  return kind == GroupKind::toolhead ? 2 : 0;
}

bool hides(const Group& group, const Group& other) {
  return group.kind == GroupKind::vfunction &&
         (other.kind == GroupKind::function || other.kind == GroupKind::complex_function);
}

}  // namespace

std::string Group::title() const {
  return name.empty() ? std::string(keyword_of(kind))
                      : fmt::format("{} {}", keyword_of(kind), ir::quote(name));
}

bool has_group(std::string_view text) { return find_header(text, 0).has_value(); }

Outline::Outline(const ir::RawFile& file)
    : source_(file.decode()), deck_path_(ir::absolute_path(file.path())) {
  const std::string_view text = source_->text();
  for (std::optional<Header> header = find_header(text, 0); header;) {
    Group group{header->kind, {source_, header->offset, header->length}};
    if (groups_.size() == limits::entries)
      ir::fail(group.header, "the deck has more than the limit of {} groups", limits::entries);
    const Token last = skim(group, text.substr(header->offset + header->length));
    group.length =
        static_cast<std::size_t>(last.text.data() - text.data()) + last.text.size() - header->offset;
    groups_.push_back(std::move(group));
    header = find_header(text, static_cast<std::size_t>(last.text.data() - text.data()));
  }
  warnings_ = disguised_headers(source_);
  for (const Group& group : groups_) tables_[table_number(group.kind)][group.name].push_back(&group);
}

std::span<const Group* const> Outline::named(GroupKind kind, std::string_view name) const {
  const Names& table = tables_[table_number(kind)];
  const auto found = table.find(name);
  return found == table.end() ? std::span<const Group* const>() : found->second;
}

void Outline::require_unique(GroupKind kind, std::string_view name) const {
  const std::span<const Group* const> same = named(kind, name);
  for (std::size_t later = 1; later < same.size(); ++later) {
    for (const Group* earlier : same.first(later)) {
      if (hides(*earlier, *same[later]) || hides(*same[later], *earlier)) continue;
      throw ir::Error(ir::Error(ir::Fault::deck, same[later]->header,
                                fmt::format("the name {} is used twice", ir::quote(name)))
                          .note(earlier->header, "the first use is here"));
    }
  }
}

const Group& Outline::resolve(GroupKind kind, std::string_view name, const ir::Span& place) const {
  require_unique(kind, name);
  const std::span<const Group* const> same = named(kind, name);
  if (const auto found = std::ranges::find(same, kind, &Group::kind); found != same.end()) return **found;
  if (!same.empty())
    ir::fail(place, "{} is a {}, but a {} is needed", ir::quote(name), keyword_of(same[0]->kind),
             keyword_of(kind));

  // Bounded, since every function of a large deck may have such a fault.
  constexpr std::size_t most_candidates = 100;
  std::vector<std::string> candidates;
  for (const auto& entry : tables_[table_number(kind)]) {
    if (candidates.size() == most_candidates) break;
    if (!entry.first.empty()) candidates.emplace_back(entry.first);
  }
  ir::Error error(ir::Fault::deck, place,
                  fmt::format("the deck has no {} {}{}", keyword_of(kind), ir::quote(name),
                              ir::suggestion(name, candidates)));
  if (const auto nameless = named(kind, ""); !nameless.empty())
    error.note(nameless[0]->header, "the name of this group cannot be read");
  throw ir::Error(error);
}

}  // namespace deckfn::frontend::truchas
