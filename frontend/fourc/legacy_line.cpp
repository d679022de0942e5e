#include "frontend/fourc/legacy_line.h"

#include <algorithm>
#include <array>

#include "frontend/fourc/keywords.h"
#include "frontend/fourc/words.h"
#include "ir/support/diagnostic.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::fourc {
namespace {

using namespace std::string_view_literals;

constexpr std::array variable_keywords = {"NAME"sv,     "TYPE"sv,      "NUMPOINTS"sv, "TIMES"sv,
                                          "BYNUM"sv,    "TIMERANGE"sv, "VALUES"sv,    "DESCRIPTION"sv,
                                          "PERIODIC"sv, "T1"sv,        "T2"sv};

bool is_variable_keyword(std::string_view word) {
  return ir::is_letter(word[0]) && std::ranges::find(variable_keywords, word) != variable_keywords.end();
}

/// The words up to the next keyword. Their reader checks how many there are.
Tree list_after(const Tree& keyword, Words& words) {
  Tree list = list_at(keyword);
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
Tree grouped_variable(Tree flat) {
  Tree item = map_at(flat);
  const auto move_members = [&](Tree& to, std::initializer_list<std::string_view> names) {
    for (std::size_t i = 0; i < flat.member_count(); ++i) {
      if (std::ranges::find(names, flat.key(i).text) != names.end())
        to.add(flat.key(i), std::move(flat.children[(2 * i) + 1]));
    }
  };
  const auto add_group = [&](const std::string& name, const Tree& place,
                             std::initializer_list<std::string_view> names) {
    Tree key{Tree::Kind::scalar, false, name, place.span};
    Tree group = map_at(place);
    move_members(group, names);
    item.add(std::move(key), std::move(group));
  };
  move_members(item, {keyword::variable, "NAME", "TYPE", "NUMPOINTS", "TIMES", "VALUES", "DESCRIPTION"});
  const Tree* by_number = flat.given("BYNUM");
  if (!by_number && !flat.find("TIMES")) by_number = flat.find("TIMERANGE");
  if (by_number) {
    add_group("BYNUM", *by_number, {"TIMERANGE"});
  } else if (const Tree* unused = flat.find("TIMERANGE")) {
    // It has taken every word up to the next keyword, a misspelt one too.
    static_cast<void>(unused->as_reals("TIMERANGE"));
  }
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
  const Tree key = words.expect("CONSTANTS", count);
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
  const Tree first = words.expect(is_spline ? "CSV" : "NUMCOEFF", kind);
  group.add(first, words.value_of(first));
  if (!is_spline) {
    const Tree key = words.expect("COEFF", kind);
    group.add(key, list_after(key, words));
  }
  require_end(words, "");
  return group;
}

}  // namespace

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
  if (kind == keyword::arrhenius || kind == keyword::scatra)
    ir::fail(first.span, "{} is not supported as a legacy line; write it as a map in a YAML file", kind);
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
