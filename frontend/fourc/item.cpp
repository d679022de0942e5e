#include "frontend/fourc/item.h"

#include "frontend/fourc/keywords.h"
#include "frontend/fourc/legacy_line.h"
#include "frontend/fourc/words.h"
#include "ir/support/look_alikes.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::fourc {
namespace {

/// Keys come in any order, so this looks for the one that was most likely meant to give the kind.
[[noreturn]] void refuse_kindless(const Tree& map) {
  if (map.member_count() == 0) ir::fail(map.span, "an item must be a map of keys, or a legacy line");
  const std::vector<std::string> known = keyword::known_words();
  const Tree* stranger = nullptr;
  for (std::size_t i = 0; i < map.member_count(); ++i) {
    const Tree& key = map.key(i);
    if (key.text == keyword::component) continue;
    if (keyword::is_unsupported(key.text) || !ir::suggestion(key.text, known).empty())
      keyword::refuse_unknown(key);
    if (!stranger) stranger = &key;
  }
  if (map.find("TYPE") && map.find("NAME")) ir::fail(map.span, "VARIABLE is missing");
  if (stranger) keyword::refuse_unknown(*stranger);
  ir::fail(map.span, "COMPONENT needs a function beside it");
}

const Tree& key_of_kind(const Tree& map) {
  const Tree* found = nullptr;
  for (std::size_t i = 0; i < map.member_count(); ++i) {
    const Tree& key = map.key(i);
    if (keyword::kind_named(key.text).empty()) continue;
    if (found && found->text == key.text)
      ir::fail(key.span, "{} is given twice in one item; write '- ' before the first key of the next",
               key.text);
    if (found) {
      ir::fail(key.span, "{} needs an item of its own, apart from {}; write '- ' before {}", key.text,
               found->text, key.text == keyword::variable ? "it" : "its first key");
    }
    found = &key;
  }
  if (!found) refuse_kindless(map);
  return *found;
}

/// What can be saved of a legacy line with a fault in it.
Tree name_in(Tree line) {
  for (std::size_t at = 0; (at = line.text.find(ir::no_break_space, at)) != std::string::npos;)
    line.text.replace(at, ir::no_break_space.size(), ir::no_break_space.size(), ' ');
  const std::vector<Tree> words = split_words(line, 8);
  Tree map = map_at(line);
  for (std::size_t i = 0; i + 1 < words.size(); ++i) {
    if (words[i].text == "NAME") map.add(words[i], words[i + 1]);
  }
  return map;
}

}  // namespace

Item read_item(Tree written, ir::Diagnostics& diagnostics) {
  Item item{std::move(written), {}, {}};
  diagnostics.attempt([&] {
    if (item.map.kind == Tree::Kind::scalar) item.map = parse_legacy_line(item.map);
    item.keyword = key_of_kind(item.map).text;
    item.kind = keyword::kind_named(item.keyword);
  });
  if (item.map.kind == Tree::Kind::scalar) item.map = name_in(std::move(item.map));
  return item;
}

}  // namespace deckfn::frontend::fourc
