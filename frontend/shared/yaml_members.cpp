#include "frontend/shared/yaml_members.h"

#include <algorithm>
#include <array>
#include <optional>

#include "frontend/shared/yaml.h"
#include "ir/diagnostic.h"
#include "ir/spelling.h"

namespace deckfn::frontend {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

/// The bytes of one member, from its key on.
struct MemberExtent {
  std::string_view key;
  std::size_t begin = 0;
  std::size_t end = 0;
  std::size_t line = 0;
  std::size_t column = 0;
};

struct Outline {
  std::vector<MemberExtent> members;
  bool flow = false;
  /// The first thing that is wrong with the map itself.
  std::optional<MemberExtent> fault;
  std::string_view fault_message;

  void report(std::size_t offset, std::size_t line, std::string_view message) {
    if (fault) return;
    fault = MemberExtent{{}, offset, offset, line, 0};
    fault_message = message;
  }
};

/// The key that `text` starts with, if a colon follows it.
std::optional<std::string_view> leading_key(std::string_view text, bool flow) {
  constexpr std::size_t longest_key = 1024;
  text = text.substr(0, longest_key);
  if (text[0] == '"' || text[0] == '\'') {
    const std::size_t close = text.find(text[0], 1);
    if (close == nowhere || !ir::trim(text.substr(close + 1)).starts_with(':')) return {};
    return text.substr(1, close - 1);
  }
  if (text[0] == '[' || text[0] == '{' || (text[0] == '-' && (text.size() == 1 || ir::is_blank(text[1]))))
    return {};
  for (std::size_t colon = text.find(':'); colon != nowhere; colon = text.find(':', colon + 1)) {
    if (flow || colon + 1 == text.size() || ir::is_blank(text[colon + 1]))
      return ir::trim(text.substr(0, colon));
  }
  return {};
}

/// Skims a flow map, which JSON is, by its brackets and strings.
class FlowSkimmer {
 public:
  FlowSkimmer(std::string_view text, std::size_t brace, std::size_t line)
      : text_(text), at_(brace + 1), line_(line) {}

  Outline skim() {
    Outline outline;
    outline.flow = true;
    const std::size_t brace = at_ - 1;
    const std::size_t first_line = line_;
    while (skip_space() && text_[at_] != '}') {
      const auto key = leading_key(text_.substr(at_), true);
      if (!key) outline.report(at_, line_, "expected a key and a colon");
      constexpr std::size_t widest_indent = 200;
      const std::size_t indent = at_ - line_start_;
      MemberExtent member{key.value_or(""), at_, at_, line_, indent <= widest_indent ? indent : 0};
      skip_member();
      member.end = at_;
      outline.members.push_back(member);
      if (at_ < text_.size() && text_[at_] == ']') outline.report(at_, line_, "this bracket closes nothing");
      if (at_ < text_.size() && text_[at_] != '}') ++at_;
    }
    if (at_ >= text_.size()) outline.report(brace, first_line, "this map never ends");
    ++at_;
    if (skip_space() && !text_.substr(at_).starts_with("..."))
      outline.report(at_, line_, "there is text after the end of the map");
    return outline;
  }

 private:
  void pass_line_end() {
    ++line_;
    line_start_ = at_ + 1;
  }

  void skip_comment() { at_ = std::min(text_.find('\n', at_), text_.size()) - 1; }

  bool skip_space() {
    for (; at_ < text_.size() && (ir::is_blank(text_[at_]) || text_[at_] == '#'); ++at_) {
      if (text_[at_] == '\n') pass_line_end();
      if (text_[at_] == '#') skip_comment();
    }
    return at_ < text_.size();
  }

  /// A quote opens a string only where a value may start, not inside a plain one such as `it's`.
  [[nodiscard]] bool starts_value() const {
    const std::size_t before = text_.find_last_not_of(" \t\r", at_ - 1);
    return std::string_view("{[,:\n'").find(text_[before]) != nowhere;
  }

  void skip_string() {
    const char quote = text_[at_];
    for (++at_; at_ < text_.size() && text_[at_] != quote; ++at_) {
      if (text_[at_] == '\\' && quote == '"' && at_ + 1 < text_.size()) ++at_;
      if (text_[at_] == '\n') pass_line_end();
    }
  }

  void skip_member() {
    static constexpr auto matters = [] {
      std::array<bool, 256> table{};
      for (const char c : std::string_view("{}[],\"'#\n")) table[static_cast<unsigned char>(c)] = true;
      return table;
    }();
    for (std::size_t depth = 0; at_ < text_.size(); ++at_) {
      const char c = text_[at_];
      if (!matters[static_cast<unsigned char>(c)]) continue;
      if (c == '{' || c == '[') {
        ++depth;
      } else if (c == '}' || c == ']' || c == ',') {
        if (depth == 0) return;
        if (c != ',') --depth;
      } else if (c == '\n') {
        pass_line_end();
      } else if (c == '#') {
        if (ir::is_blank(text_[at_ - 1])) skip_comment();
      } else if (starts_value()) {
        skip_string();
      }
    }
    at_ = text_.size();
  }

  std::string_view text_;
  std::size_t at_;
  std::size_t line_;
  std::size_t line_start_ = 0;
};

bool is_document_mark(std::string_view line) {
  return (line.starts_with("---") || line.starts_with("...")) && (line.size() == 3 || ir::is_blank(line[3]));
}

/// A member of a block map starts at each line that has a key at the map's own indentation.
Outline outline_of(std::string_view text) {
  Outline outline;
  std::size_t map_indent = 0;
  bool ended = false;
  for (Lines lines(text); lines.next();) {
    const std::string_view line = lines.text();
    const bool started = !outline.members.empty();
    if (started && !ended && line.size() > map_indent && line[map_indent] == ' ' && line[0] == ' ') continue;
    const bool mark = is_document_mark(line);
    if (mark && started && !ended) outline.members.back().end = lines.offset();
    ended = ended || (mark && started);
    const std::size_t indent = line.find_first_not_of(" \t\r", mark ? 3 : 0);
    if (indent == nowhere || line[indent] == '#' || (!started && line[0] == '%')) continue;
    if (ended) {
      outline.report(lines.offset(), lines.number(), "a file may hold only one YAML document");
      break;
    }
    if (!started && line[indent] == '{' && !line.substr(indent).starts_with("{{")) {
      return FlowSkimmer(text, lines.offset() + indent, lines.number()).skim();
    }
    if (started && indent > map_indent) continue;
    const auto key = leading_key(line.substr(indent), false);
    if (!key) continue;
    if (started) outline.members.back().end = lines.offset();
    map_indent = indent;
    outline.members.push_back({*key, lines.offset(), text.size(), lines.number(), 0});
  }
  return outline;
}

/// Whether `text` has `sigil` where an anchor or alias could start. A product such as `2*x` is not one.
bool has_marker(std::string_view text, char sigil) {
  for (std::size_t at = text.find(sigil); at != nowhere; at = text.find(sigil, at + 1)) {
    const std::size_t before = at > 0 ? text.find_last_not_of(" \t\r\n", at - 1) : nowhere;
    if (before != nowhere && std::string_view(":-,[{").find(text[before]) != nowhere) return true;
  }
  return false;
}

/// The text of the members, at their own lines and columns, as one document.
ir::SourcePtr document_of(const RawFile& file, std::span<const MemberExtent> members, bool flow) {
  std::string text;
  std::size_t line = members.front().line;
  for (const MemberExtent& member : members) {
    const ir::SourcePtr part = file.decode(member.begin, member.end, member.line);
    if (flow) text += text.empty() ? "{" : ",";
    text.append(member.line - std::min(line, member.line), '\n');
    text.append(member.column > 1 ? member.column - 1 : 0, ' ').append(part->text());
    line = part->line_number(part->text().size());
  }
  return std::make_shared<const ir::Source>(file.path(), flow ? text + "}" : text, members.front().line);
}

}  // namespace

std::vector<YamlMember> find_yaml_members(const RawFile& file, const KeyTest& wanted) {
  const std::string_view bytes = file.bytes();
  const Outline outline = outline_of(bytes);
  if (outline.fault) {
    constexpr std::size_t shown = 200;
    const std::size_t at = outline.fault->begin;
    const std::size_t begin = std::max(at - std::min(at, shown), at > 0 ? bytes.rfind('\n', at - 1) + 1 : 0);
    ir::fail({file.decode(begin, std::min(at + shown, bytes.size()), outline.fault->line), at - begin, 1},
             "{}", outline.fault_message);
  }
  const auto text_of = [&](const MemberExtent& member) {
    return bytes.substr(member.begin, member.end - member.begin);
  };
  std::vector<YamlMember> found;
  std::vector<MemberExtent> with_anchors;
  std::size_t searched = 0;
  for (std::size_t i = 0; i < outline.members.size(); ++i) {
    const MemberExtent& member = outline.members[i];
    if (!wanted(member.key)) continue;
    const ir::SourcePtr own = document_of(file, {&member, 1}, outline.flow);
    ir::SourcePtr document = own;
    if (has_marker(text_of(member), '*')) {
      for (; searched < i; ++searched) {
        if (has_marker(text_of(outline.members[searched]), '&'))
          with_anchors.push_back(outline.members[searched]);
      }
      with_anchors.push_back(member);
      document = document_of(file, with_anchors, outline.flow);
      with_anchors.pop_back();
    }
    const ir::Span key_span{own, std::min(own->text().find(member.key), own->text().size()),
                            member.key.size()};
    found.push_back({std::string(member.key), key_span, [document, key_span, key = std::string(member.key)] {
                       Tree map = parse_yaml(document);
                       if (map.member_count() == 0 || map.key(map.member_count() - 1).text != key) {
                         ir::fail(map.member_count() > 0 ? map.key(map.member_count() - 1).span : key_span,
                                  "this is not valid YAML: a comma or some indentation is missing");
                       }
                       return std::move(map.children.back());
                     }});
  }
  return found;
}

bool has_yaml_member(std::string_view text, const KeyTest& wanted) {
  return std::ranges::any_of(outline_of(text).members,
                             [&](const MemberExtent& member) { return wanted(member.key); });
}

}  // namespace deckfn::frontend
