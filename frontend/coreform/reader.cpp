#include "frontend/coreform/reader.h"

#include <unordered_map>

#include "frontend/coreform/entry.h"
#include "frontend/coreform/json5.h"
#include "frontend/coreform/limits.h"
#include "frontend/shared/yaml_members.h"
#include "ir/support/limits.h"

namespace deckfn::frontend::coreform {
namespace {

constexpr std::string_view list_key = "functions";

bool is_list_key(std::string_view key) { return key == list_key; }

/// Keeps out scripts and namelists, in which `functions:` may occur by chance. A pasted Markdown
/// fence is let through, for the parser to point at.
bool starts_like_a_map(std::string_view text) {
  std::size_t at = skip_json5_space(text, 0);
  while (at < text.size() && (text[at] == '#' || text[at] == '`'))
    at = skip_json5_space(text, text.find('\n', at));
  const std::string_view start = text.substr(at);
  if (start.starts_with('{') || start.starts_with("---") || start.starts_with("%YAML")) return true;
  const std::size_t stop = start.find_first_of(":=(&!\n");
  return stop != std::string_view::npos && start[stop] == ':' && !start.starts_with(R"(""")") &&
         !start.starts_with("'''");
}

bool is_json5(const ir::RawFile& file) {
  const std::string extension = file.extension();
  if (extension == ".iga" || extension == ".json5" || extension == ".json") return true;
  if (extension == ".yaml" || extension == ".yml") return false;
  return has_json5_list(file.bytes(), list_key) || !has_yaml_member(file.bytes(), is_list_key);
}

std::optional<Tree> yaml_list(const ir::RawFile& file) {
  const std::vector<YamlMember> members = find_yaml_members(file, is_list_key);
  if (members.size() > 1) ir::fail(members[1].key_span, "{} is given twice", list_key);
  return members.empty() ? std::nullopt : std::optional(members[0].parse());
}

const Tree& label_of(const Tree& entry, const Context& context) {
  if (!entry.find("label")) check_keys(entry);
  const Tree& label = entry.at("label");
  if (context.text_of(label, "label").find('\0') != std::string::npos)
    ir::fail(label.span, "a label cannot hold a zero byte");
  return label;
}

void refuse_second_use(Definition& first, const ir::Span& second) {
  first.lower = [earlier = first.span, second](Lowering&) -> Lowered {
    throw ir::Error(
        ir::Error(ir::Fault::deck, second, "the label is used twice").note(earlier, "the first is here"));
  };
}

}  // namespace

bool recognises(std::string_view text) {
  return starts_like_a_map(text) && (has_json5_list(text, list_key) || has_yaml_member(text, is_list_key));
}

Deck read(const ir::RawFile& file) {
  const auto context =
      std::make_shared<const Context>(Context{ir::absolute_path(file.path()), is_json5(file)});
  std::optional<Tree> found =
      context->quotes_text ? parse_json5_member(file.decode(), list_key) : yaml_list(file);
  if (!found) file.fail(fmt::format("the deck has no top-level list '{}'", list_key));
  const auto list = std::make_shared<const Tree>(std::move(*found));

  Deck deck;
  std::unordered_map<std::string_view, std::size_t> positions;
  for (const Tree& entry : list->as_list(list_key)) {
    if (deck.definitions.size() == limits::entries)
      ir::fail(entry.span, "the deck has more than the limit of {} functions", limits::entries);
    try {
      const Tree& label = label_of(entry, *context);
      const auto [position, is_new] = positions.try_emplace(label.text, deck.definitions.size());
      if (is_new) {
        deck.definitions.push_back({label.text, label.span, [list, context, &entry](Lowering&) {
                                      return lower_entry(entry, *context);
                                    }});
      } else {
        refuse_second_use(deck.definitions[position->second], label.span);
      }
    } catch (const ir::Error& error) {
      if (deck.diagnostics.size() == limits::unlabelled_entries)
        throw ir::Error(ir::Fault::deck, deck.diagnostics);
      deck.diagnostics.push_back(error.diagnostics()[0]);
    }
  }
  return deck;
}

}  // namespace deckfn::frontend::coreform
