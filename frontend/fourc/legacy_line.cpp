#include "frontend/fourc/legacy_line.h"

#include <algorithm>
#include <array>

#include "frontend/fourc/keywords.h"
#include "ir/diagnostic.h"
#include "ir/spelling.h"

namespace deckfn::frontend::fourc {
namespace {

using namespace std::string_view_literals;

constexpr std::array variable_keywords = {"NAME"sv,     "TYPE"sv,      "NUMPOINTS"sv, "TIMES"sv,
                                          "BYNUM"sv,    "TIMERANGE"sv, "VALUES"sv,    "DESCRIPTION"sv,
                                          "PERIODIC"sv, "T1"sv,        "T2"sv};

Tree map_at(const Tree& word) { return {Tree::Kind::map, false, {}, word.span}; }

bool is_variable_keyword(std::string_view word) {
  return std::ranges::find(variable_keywords, word) != variable_keywords.end();
}

/// The words up to the next keyword. Their reader checks how many there are.
Tree list_after(const Tree& keyword, Words& words) {
  Tree list{Tree::Kind::list, false, {}, keyword.span};
  while (!words.done() && !is_variable_keyword(words.peek())) list.children.push_back(words.take());
  return list;
}

/// A switch stands bare for yes, or takes a truth word.
bool switch_is_on(Words& words) {
  const std::string word = ir::lower_case(words.peek());
  const bool off = word == "no" || word == "false" || word == "off" || word == "0";
  if (off || word == "yes" || word == "true" || word == "on" || word == "1") words.take();
  return !off;
}

void require_end(Words& words, std::string_view advice) {
  if (words.done()) return;
  const Tree extra = words.take();
  ir::fail(extra.span, "unexpected {}{}", ir::quote(extra.text), advice);
}

Tree expect_keyword(Words& words, std::string_view name, const Tree& after) {
  if (words.done()) ir::fail(after.span, "{} is missing", name);
  Tree word = words.take();
  if (word.text != name) ir::fail(word.span, "expected {}, not {}", name, ir::quote(word.text));
  return word;
}

constexpr std::string_view one_word = "; an expression is one word, so write it without blanks";

/// Reads the keywords as they stand; a switch becomes an empty map if it is on, and null if not.
Tree flat_variable(Words& words, Tree item) {
  while (!words.done()) {
    Tree key = words.take();
    if (!is_variable_keyword(key.text)) {
      const std::vector<std::string> known(variable_keywords.begin(), variable_keywords.end());
      const bool after_expression = item.key(item.member_count() - 1).text == "DESCRIPTION";
      ir::fail(key.span, "unknown keyword {}{}", ir::quote(key.text),
               after_expression ? std::string(one_word) : ir::suggestion(key.text, known));
    }
    if (item.find(key.text)) ir::fail(key.span, "{} is given twice", key.text);
    const Tree* type = item.find("TYPE");
    const bool sized = key.text == "TIMES" || key.text == "VALUES" ||
                       (key.text == "DESCRIPTION" && type && type->text == "multifunction");
    if (sized && !item.find("NUMPOINTS")) ir::fail(key.span, "NUMPOINTS must come before {}", key.text);
    Tree value;
    if (key.text == "BYNUM" || key.text == "PERIODIC") {
      if (switch_is_on(words)) value = map_at(key);
    } else {
      value = sized || key.text == "TIMERANGE" ? list_after(key, words) : words.value_of(key);
    }
    item.add(std::move(key), std::move(value));
  }
  return item;
}

/// Moves TIMERANGE under BYNUM, and T1 and T2 under PERIODIC.
Tree grouped_variable(const Tree& flat) {
  Tree item = map_at(flat);
  const auto copy_members = [&](Tree& to, std::initializer_list<std::string_view> names) {
    for (std::size_t i = 0; i < flat.member_count(); ++i) {
      if (std::ranges::find(names, flat.key(i).text) != names.end()) to.add(flat.key(i), flat.value(i));
    }
  };
  const auto add_group = [&](const std::string& name, const Tree& place,
                             std::initializer_list<std::string_view> names) {
    Tree group = map_at(place);
    copy_members(group, names);
    item.add({Tree::Kind::scalar, false, name, place.span}, std::move(group));
  };
  copy_members(item, {keyword::variable, "NAME", "TYPE", "NUMPOINTS", "TIMES", "VALUES", "DESCRIPTION"});
  const Tree* by_number = flat.given("BYNUM");
  if (!by_number && !flat.find("TIMES")) by_number = flat.find("TIMERANGE");
  if (by_number) add_group("BYNUM", *by_number, {"TIMERANGE"});
  if (const Tree* periodic = flat.given("PERIODIC")) add_group("PERIODIC", *periodic, {"T1", "T2"});
  return item;
}

void add_constants(Words& words, Tree& item) {
  if (words.peek() != "NUMCONSTANTS") {
    require_end(words, words.peek() == "CONSTANTS" ? "; NUMCONSTANTS must come first" : one_word);
    return;
  }
  const Tree count = words.take();
  item.add(count, words.value_of(count));
  if (words.done()) return;
  const Tree key = expect_keyword(words, "CONSTANTS", count);
  Tree constants = map_at(key);
  while (!words.done()) {
    const Tree name = words.take();
    if (words.done()) ir::fail(name.span, "CONSTANTS has no value for {}", ir::quote(name.text));
    constants.add(name, words.take());
  }
  item.add(key, std::move(constants));
}

Tree library_group(Words& words, const Tree& kind) {
  Tree group = map_at(kind);
  const bool is_spline = kind.text == keyword::spline;
  const Tree first = expect_keyword(words, is_spline ? "CSV" : "NUMCOEFF", kind);
  group.add(first, words.value_of(first));
  if (!is_spline) {
    const Tree key = expect_keyword(words, "COEFF", kind);
    group.add(key, list_after(key, words));
  }
  require_end(words, "");
  return group;
}

}  // namespace

Words::Words(const Tree& line) {
  const std::string_view text = line.text;
  const bool verbatim = line.span.text() == text;
  constexpr std::string_view blanks = " \t\r\n";
  for (std::size_t begin = text.find_first_not_of(blanks); begin != std::string_view::npos;) {
    const std::string_view word = text.substr(begin, text.find_first_of(blanks, begin) - begin);
    words_.push_back({Tree::Kind::scalar, false, std::string(word),
                      verbatim ? line.span.part(begin, word.size()) : line.span});
    begin = text.find_first_not_of(blanks, begin + word.size());
  }
  if (words_.empty()) ir::fail(line.span, "the item is empty");
  if (words_.back().text.ends_with('\\'))
    ir::fail(words_.back().span, "'\\' does not continue a line; write the definition on one line");
}

Tree Words::value_of(const Tree& keyword) {
  if (done()) ir::fail(keyword.span, "{} needs a value after it", keyword.text);
  return take();
}

Tree parse_legacy_line(const Tree& line) {
  Words words(line);
  Tree first = words.take();
  Tree item = map_at(first);
  if (first.text == keyword::component) {
    item.add(first, words.value_of(first));
    if (words.done()) ir::fail(first.span, "COMPONENT needs a number and then a function");
    first = words.take();
  }
  const std::string_view kind = keyword::kind_named(first.text);
  if (kind.empty()) keyword::refuse_unknown(first);
  if (kind == keyword::polynomial || kind == keyword::spline) {
    item.add(first, library_group(words, first));
    return item;
  }
  item.add(first, words.value_of(first));
  if (kind == keyword::variable) {
    if (item.find(keyword::component)) ir::fail(item.span, "a VARIABLE has no COMPONENT");
    return grouped_variable(flat_variable(words, std::move(item)));
  }
  if (kind == keyword::free_names) add_constants(words, item);
  require_end(words, one_word);
  return item;
}

}  // namespace deckfn::frontend::fourc
