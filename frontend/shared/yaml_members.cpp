#include "frontend/shared/yaml_members.h"

#include <algorithm>
#include <memory>
#include <unordered_set>
#include <utility>

#include "frontend/shared/yaml.h"
#include "frontend/shared/yaml_outline.h"
#include "ir/support/diagnostic.h"
#include "ir/support/limits.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend {
namespace {

using AnchorNames = std::vector<std::string_view>;

/// What follows `sigil` wherever an anchor or alias could start. A name too many only costs some parsing.
AnchorNames names_after(char sigil, std::string_view text) {
  AnchorNames names;
  for (std::size_t at = text.find(sigil); at < text.size(); at = text.find(sigil, at + 1)) {
    if (at > 0 && std::string_view(" \t\n[{,:").find(text[at - 1]) == std::string_view::npos) continue;
    const std::size_t end = std::min(text.find_first_of(" \t\r\n,[]{}", at), text.size());
    if (end > at + 1) names.push_back(text.substr(at + 1, end - at - 1));
    at = end;
  }
  return names;
}

/// How a member is tied to others.
struct AnchorLinks {
  AnchorNames aliases;
  /// Only if a later member may need one of them.
  AnchorNames anchors;
};

/// Goes backwards, so that members which no wanted one leads to are never parsed.
std::vector<AnchorLinks> link_members(std::string_view bytes, const YamlOutline& outline,
                                      const KeyTest& wanted) {
  std::vector<AnchorLinks> links(outline.members.size());
  std::unordered_set<std::string_view> needed;
  for (std::size_t i = links.size(); i-- > 0;) {
    const YamlOutline::Member& member = outline.members[i];
    const std::string_view text = bytes.substr(member.begin, member.end - member.begin);
    if (!needed.empty()) {
      AnchorNames anchors = names_after('&', text);
      if (std::ranges::any_of(anchors, [&](std::string_view name) { return needed.contains(name); }))
        links[i].anchors = std::move(anchors);
    }
    if (links[i].anchors.empty() && !wanted(member.key)) continue;
    links[i].aliases = names_after('*', text);
    needed.insert(links[i].aliases.begin(), links[i].aliases.end());
  }
  return links;
}

/// Counts the characters before places on a line that may be the whole file, each byte once.
class ColumnCounter {
 public:
  explicit ColumnCounter(std::string_view bytes) : bytes_(bytes) {}

  std::size_t characters_before(std::size_t offset, std::size_t line_start) {
    if (counted_to_ <= line_start) {
      counted_to_ = line_start;
      count_ = 0;
    }
    count_ += ir::character_count(bytes_.substr(counted_to_, offset - counted_to_));
    counted_to_ = offset;
    return count_;
  }

 private:
  std::string_view bytes_;
  std::size_t counted_to_ = 0;
  std::size_t count_ = 0;
};

/// The member as a document of its own, at its own lines and columns.
ir::SourcePtr document_of(const ir::RawFile& file, const YamlOutline::Member& member, bool flow,
                          ColumnCounter& columns) {
  ir::SourcePtr own = file.decode(member.begin, member.end, member.line);
  if (!flow) return own;
  const std::string_view before = file.bytes().substr(member.line_start, member.begin - member.line_start);
  if (before.find_first_not_of(" \t") == std::string_view::npos)
    return std::make_shared<const ir::Source>(file.path(), fmt::format("{{\n{}{}}}", before, own->text()),
                                              member.line - 1);
  return std::make_shared<const ir::Source>(file.path(), fmt::format("{{{}}}", own->text()), member.line,
                                            columns.characters_before(member.begin, member.line_start));
}

Tree value_of_member(const ir::SourcePtr& document, YamlAnchors& anchors) {
  Tree map = parse_yaml(document, anchors);
  if (map.member_count() != 1)
    refuse_yaml(map.member_count() > 1 ? map.key(1).span : map.span,
                "a comma, a blank or some indentation is missing");
  return std::move(map.children.back());
}

/// Parses the members that share anchors once and in order, as the whole document would be.
class LinkedMembers {
 public:
  /// Of the member that was parsed last.
  [[nodiscard]] const ir::Span& first_alias() const { return anchors_.first_alias; }

  std::function<Tree()> parse(const ir::SourcePtr& document, const AnchorLinks& links) {
    anchors_.first_alias = {};
    for (const std::string_view name : links.anchors) lost_.erase(name);
    std::shared_ptr<const ir::Error> fault;
    for (const std::string_view name : links.aliases) {
      if (const auto lost = lost_.find(name); lost != lost_.end()) fault = lost->second;
    }
    try {
      if (!fault)
        return [value = std::make_shared<const Tree>(value_of_member(document, anchors_))] { return *value; };
    } catch (const ir::Error& error) {
      fault = std::make_shared<const ir::Error>(error);
    }
    for (const std::string_view name : links.anchors) lost_[name] = fault;
    return [fault]() -> Tree { throw ir::Error(*fault); };
  }

 private:
  YamlAnchors anchors_;
  /// The anchors of members with a fault, which their aliases report too.
  std::unordered_map<std::string_view, std::shared_ptr<const ir::Error>> lost_;
};

[[noreturn]] void report_outline_fault(const ir::RawFile& file, const YamlOutline::Fault& fault) {
  constexpr std::size_t shown = 200;
  const std::string_view bytes = file.bytes();
  const std::size_t at = fault.offset;
  const std::size_t line_start = at > 0 ? bytes.rfind('\n', at - 1) + 1 : 0;
  std::size_t begin = std::max(at - std::min(at, shown), line_start);
  while (begin < at && ir::continues_character(bytes[begin])) ++begin;
  const ir::SourcePtr around = file.decode(begin, std::min(at + shown, bytes.size()), fault.line);
  const auto placed =
      std::make_shared<const ir::Source>(file.path(), std::string(around->text()), fault.line,
                                         ColumnCounter(bytes).characters_before(begin, line_start) + 1);
  ir::fail({placed, file.decode(begin, at, fault.line)->text().size(), 1}, "{}", fault.message);
}

std::vector<YamlMember> parsed_members(const ir::RawFile& file, const YamlSearch& search) {
  YamlAnchors anchors;
  const auto root = std::make_shared<const Tree>(parse_yaml(file.decode(), anchors));
  if (root->kind == Tree::Kind::list)
    ir::fail(root->span,
             "a deck must be a map of sections, but this is a list; write each section's name as a key at "
             "the margin");
  std::vector<YamlMember> found;
  for (std::size_t i = 0; i < root->member_count(); ++i) {
    const Tree& key = root->key(i);
    if (search.wanted(key.text) || search.skimmed(key.text))
      found.push_back({key.text,
                       key.span,
                       [root, i] { return root->value(i); },
                       {},
                       std::exchange(anchors.first_alias, {})});
  }
  return found;
}

ir::Span span_of_key(const ir::SourcePtr& document, const std::string& key) {
  const std::size_t offset = document->text().find(key);
  if (offset != std::string_view::npos) return {document, offset, key.size()};
  return {document, document->text().find('"'), 1};
}

std::vector<YamlMember> outlined_members(const ir::RawFile& file, const YamlOutline& outline,
                                         const YamlSearch& search) {
  const std::vector<AnchorLinks> links = link_members(file.bytes(), outline, search.wanted);
  LinkedMembers linked;
  ColumnCounter columns(file.bytes());
  std::vector<YamlMember> found;
  for (std::size_t i = 0; i < links.size(); ++i) {
    const YamlOutline::Member& member = outline.members[i];
    const std::string_view bytes = file.bytes().substr(member.begin, member.end - member.begin);
    if (search.skims(member.key, bytes.size())) found.push_back({member.key, {}, {}, bytes});
    const bool is_wanted = search.wanted(member.key);
    if (bytes.size() > search.longest || (!is_wanted && links[i].anchors.empty())) continue;
    const ir::SourcePtr document = document_of(file, member, outline.flow, columns);
    YamlMember result{member.key, span_of_key(document, member.key), {}, bytes};
    if (links[i].anchors.empty() && links[i].aliases.empty()) {
      result.parse = [document] {
        YamlAnchors anchors;
        return value_of_member(document, anchors);
      };
    } else {
      result.parse = linked.parse(document, links[i]);
      result.alias = linked.first_alias();
    }
    if (is_wanted) found.push_back(std::move(result));
  }
  for (const YamlOutline::Member& member : outline.nested) {
    const ir::Span span = span_of_key(file.decode(member.begin, member.end, member.line), member.key);
    found.push_back({member.key, span, {}, {}, {}, true});
  }
  return found;
}

}  // namespace

std::vector<YamlMember> find_yaml_members(const ir::RawFile& file, const YamlSearch& search) {
  const YamlOutline outline = outline_yaml(file.bytes(), search.nested_prefix);
  if (!outline.fault)
    return outline.unsure ? parsed_members(file, search) : outlined_members(file, outline, search);
  // A flow map has rare forms that the outline takes for faults.
  try {
    if (outline.flow && outline.members.size() < limits::entries) return parsed_members(file, search);
  } catch (const ir::Error&) {
    report_outline_fault(file, *outline.fault);
  }
  report_outline_fault(file, *outline.fault);
}

bool has_yaml_member(std::string_view text, const KeyTest& wanted) {
  const YamlOutline outline = outline_yaml(text);
  if (std::ranges::any_of(outline.members, wanted, &YamlOutline::Member::key)) return true;
  constexpr std::size_t longest_tried = 1 << 18;
  if (!outline.unsure || text.size() >= longest_tried) return false;
  try {
    return !parsed_members(ir::RawFile::view("", text), {wanted}).empty();
  } catch (const ir::Error&) {
    return false;
  }
}

}  // namespace deckfn::frontend
