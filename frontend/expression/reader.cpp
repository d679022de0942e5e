#include "frontend/expression/reader.h"

#include "frontend/fourc/expression.h"

namespace deckfn::frontend::expression {
namespace {

Lowered lower_components(const ir::Span& all) {
  Lowered lowered{{}, "expression"};
  fourc::Scope scope = fourc::Scope::open(lowered.function);
  for (std::size_t begin = 0; begin <= all.length;) {
    const std::size_t end = std::min(all.text().find(';', begin), all.length);
    lowered.function.add_output(fourc::lower_expression(Tree::scalar(all.part(begin, end - begin)), scope));
    begin = end + 1;
  }
  return lowered;
}

}  // namespace

Deck read(const ir::RawFile& file) {
  const ir::Span all = ir::whole(file.decode());
  Deck deck;
  deck.definitions.push_back({"f", all, [all](Lowering&) { return lower_components(all); }});
  return deck;
}

}  // namespace deckfn::frontend::expression
