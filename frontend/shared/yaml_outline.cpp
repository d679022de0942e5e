#include "frontend/shared/yaml_outline.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "frontend/shared/yaml.h"
#include "frontend/shared/yaml_scalar.h"
#include "ir/support/diagnostic.h"
#include "ir/support/limits.h"
#include "ir/support/look_alikes.h"
#include "ir/support/raw_file.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

constexpr std::size_t longest_key = 1024;

bool starts_with_mark(std::string_view text, char mark) {
  return text.starts_with(mark) && (text.size() == 1 || ir::is_blank(text[1]));
}

/// What follows any anchor, and any tag of YAML's own, at the start of `text`.
std::string_view after_properties(std::string_view text) {
  while (text.starts_with('&') || text.starts_with("!!") || text.starts_with("!<tag:yaml.org,")) {
    text.remove_prefix(std::min(text.find_first_of(" \t\r\n"), text.size()));
    text.remove_prefix(std::min(text.find_first_not_of(" \t\r\n"), text.size()));
  }
  return text;
}

struct Key {
  std::string name;
  /// What follows its colon.
  std::string_view rest = {};
  /// False if only a parser can tell the name.
  bool sure = true;
};

std::optional<Key> quoted_key(std::string_view text, bool needs_colon) {
  const char quote = text[0];
  std::size_t close = 1;
  for (; close < text.size(); ++close) {
    const bool escapes = quote == '"' ? text[close] == '\\' : text.substr(close).starts_with("''");
    if (!escapes && text[close] == quote) break;
    close += escapes ? 1 : 0;
  }
  if (close >= text.size()) return needs_colon ? std::nullopt : std::optional(Key{"", {}, false});
  const std::string_view after = ir::trim(text.substr(close + 1));
  if (needs_colon && !after.starts_with(':')) return {};
  const std::string_view content = text.substr(1, close - 1);
  // An escape is decoded only once a parser has checked it.
  if (quote == '"' && content.find('\\') != nowhere) {
    try {
      const auto source = std::make_shared<const ir::Source>("", std::string(text.substr(0, close + 1)));
      return Key{parse_yaml(source).text};
    } catch (const ir::Error&) {
      return Key{std::string(content)};
    }
  }
  return Key{quoted_yaml_scalar(content, quote), after.substr(after.empty() ? 0 : 1)};
}

/// The key that `text` starts with, if a colon follows it. In a block map, `? key` has that on a later line.
std::optional<Key> leading_key(std::string_view text, bool flow) {
  text = text.substr(0, longest_key);
  const bool is_explicit = starts_with_mark(text, '?');
  const bool needs_colon = flow || !is_explicit;
  text = after_properties(is_explicit ? ir::trim(text.substr(1)) : text);
  if (is_explicit && (text.empty() || std::string_view("|>[{#-").find(text[0]) != nowhere))
    return Key{"", {}, false};
  if (text.empty() || text[0] == '[' || text[0] == '{' || starts_with_mark(text, '-')) return {};
  if (text[0] == '"' || text[0] == '\'') return quoted_key(text, needs_colon);
  const auto plain = [&](std::size_t end) {
    const std::string_view name = ir::trim(text.substr(0, std::min(end, text.substr(0, end).find(" #"))));
    return Key{std::string(name), text.substr(std::min(end + 1, text.size())),
               text[0] != '*' && text[0] != '!' && name != "<<"};
  };
  if (!needs_colon) return plain(text.size());
  for (std::size_t colon = text.find(':'); colon != nowhere; colon = text.find(':', colon + 1)) {
    const std::string_view after = text.substr(colon + 1);
    if (flow || after.empty() || ir::is_blank(after[0]) || after.starts_with(ir::no_break_space))
      return plain(colon);
  }
  return {};
}

/// Looks at the line that starts at `start`, which is below the top level.
void note_nested(YamlOutline& outline, std::string_view text, std::size_t start, std::size_t number,
                 std::string_view prefix) {
  std::size_t at = start;
  while (at < text.size() && text[at] == ' ') ++at;
  const std::size_t name = at < text.size() && (text[at] == '"' || text[at] == '\'') ? at + 1 : at;
  if (prefix.empty() || name >= text.size() || text[name] != prefix[0] ||
      !text.substr(name).starts_with(prefix) || name + prefix.size() >= text.size() ||
      !ir::is_digit(text[name + prefix.size()]))
    return;
  std::string_view line = text.substr(at, longest_key);
  line = line.substr(0, line.find('\n'));
  auto key = leading_key(line, false);
  const std::string_view value = key ? after_properties(ir::trim(key->rest)) : "";
  const bool is_prose = !outline.flow && outline.members.back().key == "TITLE";
  if (key && !is_prose && (value.empty() || value[0] == '[' || value[0] == '#') &&
      outline.nested.size() < limits::entries)
    outline.nested.push_back({std::move(key->name), start, at + line.size(), number, start});
}

/// Skims a flow map, which JSON is, by its brackets and strings.
class FlowSkimmer {
 public:
  FlowSkimmer(std::string_view text, std::size_t brace, const ir::Lines& line, std::string_view nested_prefix)
      : text_(text),
        at_(brace + 1),
        line_(line.number()),
        line_start_(line.offset()),
        prefix_(nested_prefix) {}

  YamlOutline skim() {
    YamlOutline outline;
    outline.flow = true;
    const std::size_t brace = at_ - 1;
    const std::size_t first_line = line_;
    while (skip_space() && text_[at_] != '}') {
      const auto key = leading_key(text_.substr(at_), true);
      if (!key) outline.report(at_, line_, "expected a key and a colon");
      outline.unsure = outline.unsure || (key && !key->sure);
      YamlOutline::Member member{key ? key->name : "", at_, at_, line_, line_start_};
      skip_member(outline);
      member.end = at_;
      if (!outline.add(std::move(member))) break;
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
    std::size_t before = at_ - 1;
    while (text_[before] != '\n' && ir::is_blank(text_[before])) --before;
    const char c = text_[before];
    if (c == '\n' || c == ',' || c == ':' || c == '[' || c == '{' || c == '\'') return true;
    if (before + 1 == at_) return false;
    // Or it follows `?`, a tag or an anchor.
    const std::size_t word = text_.find_last_of(" \t\n,[{", before) + 1;
    return text_[word] == '!' || text_[word] == '&' || text_[word] == '?' || c == '>';
  }

  void skip_string() {
    const char quote = text_[at_];
    // A mesh is millions of plain strings on one line each, which memchr crosses at the speed of memory.
    const std::size_t close = text_.find(quote, at_ + 1);
    if (close != nowhere && text_[close - 1] != '\\' &&
        text_.substr(at_, close - at_).find('\n') == nowhere) {
      at_ = close;
      return;
    }
    for (++at_; at_ < text_.size() && text_[at_] != quote; ++at_) {
      if (text_[at_] == '\\' && quote == '"' && at_ + 1 < text_.size()) ++at_;
      if (text_[at_] == '\n') pass_line_end();
    }
  }

  void skip_member(YamlOutline& outline) {
    static constexpr auto matters = [] {
      std::array<bool, 256> table{};
      for (const char c : std::string_view("{}[],\"'#<\n")) table[static_cast<unsigned char>(c)] = true;
      return table;
    }();
    // A mesh has no map in it, and so no key.
    bool has_map = false;
    for (std::size_t depth = 0; at_ < text_.size(); ++at_) {
      const auto* next = std::find_if(text_.begin() + at_, text_.end(),
                                      [](char c) { return matters[static_cast<unsigned char>(c)]; });
      if (next == text_.end()) break;
      at_ = static_cast<std::size_t>(next - text_.begin());
      const char c = *next;
      if (c == '{' || c == '[') {
        ++depth;
        has_map = has_map || c == '{';
      } else if (c == '}' || c == ']' || c == ',') {
        if (depth == 0) return;
        if (c != ',') --depth;
      } else if (c == '\n') {
        pass_line_end();
        if (has_map && depth > 0) note_nested(outline, text_, line_start_, line_, prefix_);
      } else if (c == '<') {
        // A tag that is written in full has a comma.
        if (text_.substr(at_ - 1).starts_with("!<tag:yaml.org,")) at_ = text_.find(',', at_);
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
  std::size_t line_start_;
  std::string_view prefix_;
};

bool is_document_mark(std::string_view line) {
  return (line.starts_with("---") || line.starts_with("...")) && (line.size() == 3 || ir::is_blank(line[3]));
}

/// The key of the block map's member that the line starts.
/// Here a no-break space counts as a blank, so that the member which it spoils is parsed and reports it.
std::optional<Key> block_key(std::string_view line) {
  if (starts_with_mark(line, ':') || line.starts_with(ir::no_break_space)) return {};
  return leading_key(line, false);
}

/// Adds the member that the line starts, if it starts one. False if there are too many.
bool take_block_line(YamlOutline& outline, std::string_view text, const ir::Lines& line, std::size_t indent,
                     std::size_t& map_indent) {
  const std::string_view content = line.text().substr(indent);
  auto key = block_key(content);
  if (!key) {
    const std::string_view root = after_properties(content);
    if (outline.members.empty() && (root.starts_with('[') || starts_with_mark(root, '-')))
      outline.unsure = true;
    return true;
  }
  outline.unsure = outline.unsure || !key->sure;
  if (!outline.members.empty()) outline.members.back().end = line.offset();
  map_indent = indent;
  return outline.add({std::move(key->name), line.offset(), text.size(), line.number(), line.offset()});
}

}  // namespace

bool YamlOutline::add(Member member) {
  if (members.size() == limits::entries) {
    report(member.begin, member.line,
           fmt::format("the file has more than the limit of {} sections", limits::entries));
    return false;
  }
  members.push_back(std::move(member));
  return true;
}

/// A member of a block map starts at each line that has a key at the map's own indentation.
YamlOutline outline_yaml(std::string_view text, std::string_view nested_prefix) {
  YamlOutline outline;
  std::size_t map_indent = 0;
  bool ended = false;
  for (ir::Lines lines(text); lines.next();) {
    const std::string_view line = lines.text();
    const bool started = !outline.members.empty();
    if (started && !ended && line.size() > map_indent && line[map_indent] == ' ' && line[0] == ' ') {
      // Spares the millions of lines of a mesh a call.
      const bool is_item = line.size() > 2 && line[1] == ' ' && line[2] == '-';
      if (!is_item) note_nested(outline, text, lines.offset(), lines.number(), nested_prefix);
      continue;
    }
    const bool mark = is_document_mark(line);
    if (mark && started && !ended) outline.members.back().end = lines.offset();
    ended = ended || (mark && started);
    const std::size_t indent = line.find_first_not_of(" \t\r", mark ? 3 : 0);
    if (indent == nowhere || line[indent] == '#' || (!started && line[0] == '%')) continue;
    if (ended) {
      outline.report(lines.offset(), lines.number(), "a file may hold only one YAML document");
      break;
    }
    if (const std::string_view root = started ? "" : after_properties(line.substr(indent));
        root.starts_with('{') && !root.starts_with("{{"))
      return FlowSkimmer(text, static_cast<std::size_t>(root.data() - text.data()), lines, nested_prefix)
          .skim();
    if ((!started || indent <= map_indent) && !take_block_line(outline, text, lines, indent, map_indent))
      break;
  }
  return outline;
}

}  // namespace deckfn::frontend
