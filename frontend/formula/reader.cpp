#include "frontend/formula/reader.h"

namespace deckfn::frontend::formula {

Deck read(const ir::RawFile& file, const Constants& constants) {
  const ir::Span all = ir::whole(file.decode());
  Deck deck;
  deck.definitions.push_back({"f", all, [all, constants](Lowering& lowering) {
                                const Text text{all.text(), [&](std::size_t offset, std::size_t length) {
                                                  return all.part(offset, length);
                                                }};
                                return Lowered{parse(text, constants, lowering.diagnostics), "formula"};
                              }});
  return deck;
}

}  // namespace deckfn::frontend::formula
