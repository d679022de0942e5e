#include "frontend/fourc/sections.h"

#include <algorithm>
#include <deque>
#include <unordered_set>

#include "frontend/fourc/words.h"
#include "ir/support/diagnostic.h"
#include "ir/support/limits.h"
#include "ir/support/look_alikes.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::fourc {
namespace {

constexpr std::string_view includes_name = "INCLUDES";

bool is_read(std::string_view name) {
  return name == includes_name || name == materials_name || name == electrochemistry_name ||
         function_number(name).has_value();
}

/// Headers and keys that are longer are not looked at for slips.
constexpr std::size_t longest_header = 200;

/// The name of a section that is read, if `name` differs from it only in case and look-alikes, or is a near
/// miss such as `FUNCT 2` or `FUNCT02`. Else empty.
std::string name_meant(std::string_view name) {
  if (name.size() > longest_header || is_read(name)) return {};
  std::string meant(ir::trim(ir::without_look_alikes(name)));
  for (char& c : meant) c = ir::is_letter(c) ? static_cast<char>(c & ~0x20) : c;
  if (is_read(meant)) return meant;
  for (const std::string_view stem : {"FUNCTION", "FUNCT", "FUNC"}) {
    if (!meant.starts_with(stem)) continue;
    const std::size_t digits = std::min(meant.find_first_not_of(" \t_-.", stem.size()), meant.size());
    if (const auto number = ir::parse_integer(std::string_view(meant).substr(digits)))
      return fmt::format("FUNCT{}", *number);
  }
  return {};
}

bool is_known(std::string_view name) {
  return is_read(name) || name == "PROBLEM TYPE" || name == "PROBLEM TYP" || name == "PROBLEM SIZE" ||
         name == "NODE COORDS";
}

/// In a list of paths, `//` starts a comment only after a blank.
std::string_view before_comment(std::string_view line, bool holds_paths) {
  std::size_t at = line.find("//");
  while (holds_paths && at != std::string_view::npos && at > 0 && !ir::is_blank(line[at - 1]))
    at = line.find("//", at + 1);
  return line.substr(0, at);
}

std::optional<std::string_view> header_name(std::string_view line) {
  std::size_t first = 0;
  while (first < line.size() && ir::is_blank(line[first])) ++first;
  if (!line.substr(first).starts_with("--")) return {};
  line = before_comment(line, false);
  return ir::trim(line.substr(line.rfind("--") + 2));
}

bool has_known_header(std::string_view text) {
  for (ir::Lines lines(text); lines.next();) {
    if (const auto name = header_name(lines.text()); name && is_known(*name)) return true;
  }
  return false;
}

void require_few_words(const ir::SourcePtr& source) {
  const std::string_view text = source->text();
  std::size_t words = 0;
  for (std::size_t at = 1; at < text.size(); ++at) {
    words += ir::is_blank(text[at - 1]) && !ir::is_blank(text[at]) ? 1 : 0;
    if (words > limits::section_values)
      ir::fail({source, at, 1}, "the section holds more than the limit of {} words", limits::section_values);
  }
}

void add_item(std::vector<Tree>& items, Tree item) {
  if (items.size() == limits::entries)
    ir::fail(item.span, "the section has more than the limit of {} items", limits::entries);
  items.push_back(std::move(item));
}

Section legacy_section(std::string_view name, const ir::SourcePtr& source) {
  const ir::Span span{source, source->text().find(name), name.size()};
  const auto parse = [span, holds_paths = name == includes_name] {
    require_few_words(span.source);
    Tree found{Tree::Kind::list, false, {}, span};
    ir::Lines lines(span.source->text());
    for (lines.next(); lines.next();) {
      const std::string_view content = before_comment(lines.text(), holds_paths);
      if (!ir::trim(content).empty())
        add_item(found.children, Tree::scalar(ir::trimmed({span.source, lines.offset(), content.size()})));
    }
    return found;
  };
  return {std::string(name), span, parse};
}

/// Adds the line if it was meant as the header of a section that is read, and is not.
void note_slip(const ir::RawFile& file, const ir::Lines& line, std::vector<Section>& sections) {
  if (line.text().size() > longest_header) return;
  const ir::SourcePtr source = file.decode(line.offset(), line.offset() + line.text().size(), line.number());
  const std::string plain = ir::without_look_alikes(source->text());
  const std::string_view name = header_name(plain).value_or("");
  const std::string meant = is_read(name) ? std::string(name) : name_meant(name);
  if (!meant.empty())
    sections.push_back({.name = "", .span = ir::trimmed(ir::whole(source)), .parse = {}, .meant = meant});
}

std::vector<Section> legacy_sections(const ir::RawFile& file, const YamlSearch& search) {
  std::vector<Section> sections;
  std::string_view name;
  std::size_t begin = 0;
  std::size_t line = 0;
  const auto finish = [&](std::size_t end) {
    const bool is_skimmed = search.skims(name, end - begin);
    if (line == 0 || (!is_skimmed && !search.wanted(name))) return;
    sections.push_back(is_skimmed ? Section{std::string(name), {}, {}}
                                  : legacy_section(name, file.decode(begin, end, line)));
    sections.back().bytes = file.bytes().substr(begin, end - begin);
  };
  // One too many is enough for the caller to refuse the deck.
  for (ir::Lines lines(file.bytes()); sections.size() <= limits::entries && lines.next();) {
    const auto header = header_name(lines.text());
    const bool starts_oddly = !lines.text().empty() && static_cast<unsigned char>(lines.text()[0]) >= 0x80;
    if (header ? !is_read(*header) : starts_oddly) note_slip(file, lines, sections);
    if (!header) continue;
    finish(lines.offset());
    name = *header;
    begin = lines.offset();
    line = lines.number();
  }
  if (sections.size() <= limits::entries) finish(file.bytes().size());
  return sections;
}

/// Drops what counts as left out: a key set to null, and the comment of a legacy line. False if nothing is
/// left.
bool tidy_item(Tree& item) {
  if (item.kind == Tree::Kind::scalar) {
    item.text.resize(before_comment(item.text, false).size());
    return !ir::trim(item.text).empty();
  }
  for (std::size_t i = item.member_count(); i-- > 0;) {
    if (item.value(i).kind == Tree::Kind::null &&
        (item.key(i).text == "COMPONENT" || item.key(i).text == "NUMCONSTANTS")) {
      const auto member = item.children.begin() + static_cast<std::ptrdiff_t>(2 * i);
      item.children.erase(member, member + 2);
    }
  }
  return true;
}

std::vector<Section> yaml_sections(const ir::RawFile& file, YamlSearch search) {
  std::vector<Section> sections;
  search.wanted = [wanted = search.wanted](std::string_view key) {
    return wanted(key) || !name_meant(key).empty();
  };
  for (YamlMember& member : find_yaml_members(file, search)) {
    if (member.nested && !function_number(member.key)) continue;
    sections.push_back({.name = member.key,
                        .span = member.key_span,
                        .parse = std::move(member.parse),
                        .bytes = member.bytes,
                        .alias = member.alias,
                        .meant = member.nested ? member.key : name_meant(member.key),
                        .nested = member.nested});
  }
  return sections;
}

/// The content decides, and the extension only where the content fits both formats or neither.
bool is_legacy(const ir::RawFile& file) {
  const std::string extension = file.extension();
  const bool named_yaml = extension == ".yaml" || extension == ".yml" || extension == ".json";
  for (const std::string_view text : {file.bytes().substr(0, 1 << 18), file.bytes()}) {
    if (named_yaml ? has_yaml_member(text, is_known) : has_known_header(text)) return !named_yaml;
    if (named_yaml ? has_known_header(text) : has_yaml_member(text, is_known)) return named_yaml;
  }
  return !named_yaml;
}

}  // namespace

std::vector<Tree> Section::items() const {
  Tree value = parse();
  if (value.kind != Tree::Kind::null && value.kind != Tree::Kind::list)
    ir::fail(value.span, "the section {} must be a list: start each item with '- '{}", name,
             ir::look_alike_advice(value.span.text()));
  if (legacy || name == includes_name) return std::move(value.children);
  std::vector<Tree> found;
  for (Tree& item : value.children) {
    if (tidy_item(item)) add_item(found, std::move(item));
  }
  return found;
}

Tree Section::parameters() const {
  Tree value = parse();
  if (value.kind == Tree::Kind::map) return value;
  Tree map = map_at(value);
  for (const Tree& line : value.children) {
    WordCutter words(line);
    if (words.done()) continue;
    const Tree key = words.take();
    if (words.peek() == "=") words.take();
    if (words.done()) continue;
    const auto start = static_cast<std::size_t>(words.peek().data() - line.text.data());
    map.add(key, {Tree::Kind::scalar, false, line.text.substr(start),
                  line.span_of(start, line.text.size() - start)});
  }
  return map;
}

const Section& the_only(std::span<const Section> same_name) {
  if (same_name.size() == 1) return same_name[0];
  ir::Error error(ir::Fault::deck, same_name[1].span,
                  fmt::format("the section {} is defined twice", same_name[0].name));
  throw ir::Error(error.note(same_name[0].span, "the first is here"));
}

std::optional<long long> function_number(std::string_view section_name) {
  constexpr std::string_view prefix = "FUNCT";
  if (!section_name.starts_with(prefix)) return {};
  const std::string_view digits = section_name.substr(prefix.size());
  return digits.empty() || digits[0] < '1' || digits[0] > '9' ? std::nullopt : ir::parse_integer(digits);
}

bool has_known_section(std::string_view text) {
  return has_known_header(text) || has_yaml_member(text, is_known);
}

std::vector<Section> find_sections(const ir::RawFile& file, bool legacy, const YamlSearch& search) {
  std::vector<Section> sections = legacy ? legacy_sections(file, search) : yaml_sections(file, search);
  const std::string location = ir::absolute_path(file.path());
  for (Section& section : sections) {
    section.file = location;
    section.legacy = legacy;
  }
  return sections;
}

Sections collect_sections(const ir::RawFile& file) {
  Sections all;
  std::size_t count = 0;
  std::deque<std::pair<std::string, ir::Span>> pending;
  std::unordered_set<std::string> seen{ir::real_path(file.path())};
  const auto take = [&](const ir::RawFile& current) {
    all.files.push_back({current.for_later(), is_legacy(current)});
    for (Section& section :
         find_sections(current, all.files.back().legacy, {.wanted = is_read, .nested_prefix = "FUNCT"})) {
      section.bytes = {};
      if (++count > limits::entries)
        ir::fail(section.span, "the deck has more than the limit of {} sections", limits::entries);
      if (section.name != includes_name) {
        all.sections.push_back(std::move(section));
        continue;
      }
      for (const Tree& item : section.items()) {
        const std::string path = ir::resolve_path(current.path(), item.as_text(includes_name));
        if (!seen.insert(ir::real_path(path)).second)
          ir::fail(item.span, "the file '{}' is included a second time", ir::printable(path));
        if (seen.size() > limits::included_files)
          ir::fail(item.span, "more than the limit of {} included files", limits::included_files);
        pending.emplace_back(path, item.span);
      }
    }
  };
  take(file);
  for (; !pending.empty(); pending.pop_front())
    take(ir::RawFile::open(pending.front().first, pending.front().second));
  return all;
}

}  // namespace deckfn::frontend::fourc
