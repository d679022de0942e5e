#include "frontend/irtext/reader.h"

#include <unordered_set>

#include "ir/support/spelling.h"
#include "ir/text.h"

namespace deckfn::frontend::irtext {

bool recognises(std::string_view text) {
  for (ir::Lines lines(text); lines.next();) {
    const std::string_view line = ir::trim(lines.text());
    if (!line.empty() && line[0] != ';') return line.starts_with(ir::text_signature);
  }
  return false;
}

Deck read(const ir::RawFile& file) {
  Deck deck;
  std::unordered_set<std::string> names;
  for (ir::ParsedFunction& parsed : ir::parse_text(file.decode())) {
    const auto function = std::make_shared<const ir::Function>(std::move(parsed.function));
    if (!names.insert(function->name).second)
      ir::fail(parsed.span, "{} is defined twice", ir::quote(function->name));
    deck.definitions.push_back(
        {function->name, parsed.span, [function](Lowering&) { return Lowered{*function, "ir"}; }});
  }
  return deck;
}

}  // namespace deckfn::frontend::irtext
