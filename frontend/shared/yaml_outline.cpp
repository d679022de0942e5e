#include "frontend/shared/yaml_outline.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "ir/support/limits.h"
#include "ir/support/look_alikes.h"
#include "ir/support/raw_file.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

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
    const std::string_view after = text.substr(colon + 1);
    if (flow || after.empty() || ir::is_blank(after[0]) || after.starts_with(ir::no_break_space))
      return ir::trim(text.substr(0, colon));
  }
  return {};
}

/// Skims a flow map, which JSON is, by its brackets and strings.
class FlowSkimmer {
 public:
  FlowSkimmer(std::string_view text, std::size_t brace, std::size_t line, std::size_t line_start)
      : text_(text), at_(brace + 1), line_(line), line_start_(line_start) {}

  YamlOutline skim() {
    YamlOutline outline;
    outline.flow = true;
    const std::size_t brace = at_ - 1;
    const std::size_t first_line = line_;
    while (skip_space() && text_[at_] != '}') {
      const auto key = leading_key(text_.substr(at_), true);
      if (!key) outline.report(at_, line_, "expected a key and a colon");
      YamlOutline::Member member{key.value_or(""), at_, at_, line_, line_start_};
      skip_member();
      member.end = at_;
      if (!outline.add(member)) break;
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
    return c == '\n' || c == ',' || c == ':' || c == '[' || c == '{' || c == '\'';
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

  void skip_member() {
    static constexpr auto matters = [] {
      std::array<bool, 256> table{};
      for (const char c : std::string_view("{}[],\"'#\n")) table[static_cast<unsigned char>(c)] = true;
      return table;
    }();
    for (std::size_t depth = 0; at_ < text_.size(); ++at_) {
      const auto* next = std::find_if(text_.begin() + at_, text_.end(),
                                      [](char c) { return matters[static_cast<unsigned char>(c)]; });
      if (next == text_.end()) break;
      at_ = static_cast<std::size_t>(next - text_.begin());
      const char c = *next;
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
  std::size_t line_start_;
};

bool is_document_mark(std::string_view line) {
  return (line.starts_with("---") || line.starts_with("...")) && (line.size() == 3 || ir::is_blank(line[3]));
}

/// The key of the block map's member that the line starts. `? key` has its colon on the next line.
/// Here a no-break space counts as a blank, so that the member which it spoils is parsed and reports it.
std::optional<std::string_view> block_key(std::string_view line) {
  if (line.starts_with(": ") || line.starts_with(ir::no_break_space)) return {};
  if (line.starts_with("? ")) return ir::trim(line.substr(2));
  return leading_key(line, false);
}

}  // namespace

bool YamlOutline::add(const Member& member) {
  if (members.size() == limits::entries) {
    report(member.begin, member.line,
           fmt::format("the file has more than the limit of {} sections", limits::entries));
    return false;
  }
  members.push_back(member);
  return true;
}

/// A member of a block map starts at each line that has a key at the map's own indentation.
YamlOutline outline_yaml(std::string_view text) {
  YamlOutline outline;
  std::size_t map_indent = 0;
  bool ended = false;
  for (ir::Lines lines(text); lines.next();) {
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
      return FlowSkimmer(text, lines.offset() + indent, lines.number(), lines.offset()).skim();
    }
    if (started && indent > map_indent) continue;
    const auto key = block_key(line.substr(indent));
    if (!key) continue;
    if (started) outline.members.back().end = lines.offset();
    map_indent = indent;
    if (!outline.add({*key, lines.offset(), text.size(), lines.number(), lines.offset()})) break;
  }
  return outline;
}

}  // namespace deckfn::frontend
