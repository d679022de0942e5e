#include "frontend/fourc/named/entry.h"

#include "frontend/fourc/words.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::fourc::named {
namespace {

/// How an item introduces its keyword.
struct Opening {
  /// Empty if there is none.
  std::string family;
  Tree word;
};

std::optional<Opening> opening_of(const Tree& item) {
  if (item.kind == Tree::Kind::scalar) {
    const std::vector<Tree> words = split_words(item, 4);
    const std::size_t at = !words.empty() && words[0].text == "COMPONENT" ? 2 : 0;
    if (at >= words.size()) return {};
    if (is_family(words[at].text))
      return Opening{words[at].text, at + 1 < words.size() ? words[at + 1] : nothing_at(words[at])};
    if (keyword_named(words[at].text)) return Opening{"", words[at]};
  }
  for (std::size_t i = 0; i < item.member_count(); ++i) {
    if (is_family(item.key(i).text)) return Opening{item.key(i).text, item.value(i)};
    if (keyword_named(item.key(i).text)) return Opening{"", item.key(i)};
  }
  return {};
}

/// Takes the parameter's values. Whatever follows them is the next parameter, unless it is a number.
Tree legacy_value(Words& words, const Tree& key, const Keyword& keyword) {
  const Parameter* parameter = keyword.parameter(key.text);
  const std::size_t length = parameter ? parameter->length() : 1;
  Tree list = list_at(key);
  while (!words.done() && !keyword.parameter(words.peek()) &&
         (list.children.size() < length || ir::parse_real(words.peek()))) {
    list.children.push_back(words.take());
  }
  if (length > 1 || !parameter) return list;
  if (list.children.size() > 1)
    ir::fail(list.children[1].span, "{} takes one number, not {}", key.text, list.children.size());
  return list.children.empty() ? nothing_at(key) : list.children[0];
}

/// The map that YAML has for the line, without the keyword.
Tree legacy_members(const Tree& line, const Keyword& keyword) {
  Words words(line);
  Tree word = words.take();
  if (word.text == "COMPONENT") ir::fail(word.span, "a built-in function takes no COMPONENT");
  if (is_family(word.text)) word = words.take();
  Tree members = map_at(word);
  const auto take_parameters = [&](Tree map) {
    while (!words.done()) {
      const Tree key = words.take();
      map.add(key, legacy_value(words, key, keyword));
    }
    return map;
  };
  if (keyword.family != porous_family) return take_parameters(members);
  if (words.peek() == "NUMPARAMS") {
    const Tree key = words.take();
    members.add(key, words.value_of(key));
  }
  const Tree key = words.expect("PARAMS", word);
  members.add(key, take_parameters(map_at(key)));
  return members;
}

Tree yaml_members(const Tree& item, const Keyword& keyword, const ir::Span& span) {
  if (const Tree* component = item.find("COMPONENT"))
    ir::fail(component->span, "a built-in function takes no COMPONENT");
  Tree members{Tree::Kind::map, false, {}, span};
  if (keyword.family.empty()) {
    item.allow_only({keyword.name}, "the item");
    const Tree* group = item.given(keyword.name);
    return group ? *group : members;
  }
  const Tree* own = item.find(keyword.family);
  for (std::size_t i = 0; i < item.member_count(); ++i) {
    if (&item.value(i) != own) members.add(item.key(i), item.value(i));
  }
  return members;
}

void check_type(const Parameter& parameter, const Tree& value) {
  if (parameter.type == Parameter::Type::integer) {
    static_cast<void>(value.as_integer(parameter.name));
  } else if (parameter.type == Parameter::Type::real) {
    static_cast<void>(value.as_real(parameter.name));
  } else if (const std::size_t found = value.as_reals(parameter.name).size(); found != parameter.length()) {
    ir::fail(value.span, "{} needs {} numbers, not {}", parameter.name, parameter.length(), found);
  }
}

[[noreturn]] void refuse_parameter(const Tree& key, const Keyword& keyword) {
  std::vector<std::string> names;
  for (const Parameter& parameter : keyword.parameters) names.emplace_back(parameter.name);
  std::string advice = ir::suggestion(key.text, names);
  if (advice.empty()) advice = names.empty() ? "; it takes none" : "; it takes " + ir::join(names);
  ir::fail(key.span, "there is no parameter {}{}", ir::quote(key.text), advice);
}

Tree checked_arguments(const Tree& given, const Keyword& keyword, const ir::Span& span) {
  if (given.kind != Tree::Kind::map)
    ir::fail(given.span, "the parameters must be a map from names to values");
  ir::Diagnostics faults;
  Tree arguments = map_at(given);
  for (std::size_t i = 0; i < given.member_count(); ++i) {
    faults.attempt([&] {
      const Tree& key = given.key(i);
      const Parameter* parameter = keyword.parameter(key.text);
      if (!parameter) refuse_parameter(key, keyword);
      if (parameter->optional && parameter->length() > 1 && given.value(i).kind == Tree::Kind::null) return;
      if (arguments.find(parameter->name)) ir::fail(key.span, "{} is given twice", parameter->name);
      arguments.add({Tree::Kind::scalar, false, std::string(parameter->name), key.span}, given.value(i));
      check_type(*parameter, given.value(i));
    });
  }
  std::vector<std::string> missing;
  for (const Parameter& parameter : keyword.parameters) {
    if (!parameter.optional && !arguments.find(parameter.name)) missing.emplace_back(parameter.name);
  }
  if (!missing.empty())
    faults.attempt(
        [&] { ir::fail(span, "{} {} missing", ir::join(missing), missing.size() == 1 ? "is" : "are"); });
  faults.raise();
  return arguments;
}

}  // namespace

std::optional<Tree> keyword_in(const Tree& item) {
  auto opening = opening_of(item);
  return opening ? std::optional(std::move(opening->word)) : std::nullopt;
}

const Keyword& resolve_keyword(const Tree& item, const Tree& word) {
  const std::string family = opening_of(item)->family;
  const Keyword* keyword = keyword_named(word.as_text(family));
  if (!keyword) {
    std::vector<std::string> names;
    for (const Keyword& known : catalogue()) {
      if (known.family == family) names.emplace_back(known.name);
    }
    ir::fail(word.span, "{} has no keyword {}{}", family, ir::quote(word.text),
             ir::suggestion(word.text, names));
  }
  // Older legacy decks have no family key, except for the porous-media laws.
  const bool may_stand_bare = item.kind == Tree::Kind::scalar && keyword->family != porous_family;
  if (family == keyword->family || (family.empty() && may_stand_bare)) return *keyword;
  if (family.empty()) ir::fail(word.span, "{} must be the value of the key {}", word.text, keyword->family);
  ir::fail(word.span, "{} has no keyword {}; it {}", family, ir::quote(word.text),
           keyword->family.empty() ? "is a key of its own" : fmt::format("belongs to {}", keyword->family));
}

Entry read_entry(const Tree& item, const Keyword& keyword, const ir::Span& span) {
  const Tree members =
      item.kind == Tree::Kind::scalar ? legacy_members(item, keyword) : yaml_members(item, keyword, span);
  if (keyword.family != porous_family) return {&keyword, span, checked_arguments(members, keyword, span), {}};
  members.allow_only({"NUMPARAMS", "PARAMS"}, "the item");
  const Tree* count = members.given("NUMPARAMS");
  if (!members.given("PARAMS")) ir::fail(span, "PARAMS is missing");
  return {&keyword, span, checked_arguments(members.at("PARAMS"), keyword, span),
          count ? std::optional(count->as_integer("NUMPARAMS")) : std::nullopt};
}

}  // namespace deckfn::frontend::fourc::named
