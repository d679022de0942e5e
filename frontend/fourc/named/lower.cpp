#include "frontend/fourc/named/lower.h"

#include "frontend/fourc/named/context.h"
#include "frontend/fourc/words.h"

namespace deckfn::frontend::fourc::named {
namespace {

Lowered lower_entry(const Entry& entry, const Materials& materials, ir::Diagnostics& diagnostics) {
  Lowered lowered{{}, std::string(entry.keyword->name)};
  Context context(entry, materials, lowered.function, diagnostics);
  for (const Value component : entry.keyword->build(context)) lowered.function.add_output(component);
  for (const Tree& word : split_words({Tree::Kind::scalar, false, std::string(entry.keyword->components)}))
    lowered.component_names.push_back(word.text);
  return lowered;
}

}  // namespace

std::optional<Lowered> lower_named(std::span<const Tree> items, const Materials& materials,
                                   ir::Diagnostics& diagnostics) {
  for (const Tree& item : items) {
    const std::optional<Tree> word = keyword_in(item);
    if (!word) continue;
    const Keyword& keyword = resolve_keyword(item, *word);
    try {
      if (items.size() > 1) {
        diagnostics.attempt([&] {
          ir::fail(items[&item == items.data() ? 1 : 0].span, "{}: it must be the only entry of its section",
                   keyword.name);
        });
      }
      return lower_entry(read_entry(item, keyword, word->span), materials, diagnostics);
    } catch (ir::Error& error) {
      error.concerning(keyword.name);
      throw;
    }
  }
  return {};
}

}  // namespace deckfn::frontend::fourc::named
