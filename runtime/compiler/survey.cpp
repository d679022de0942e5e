// What a DeckCatalogue tells a deck's author: where its functions are used, and where their tables have
// knots.
#include "frontend/shared/knots.h"
#include "runtime/compiler/deck_catalogue.h"

namespace deckfn::runtime {

Usage DeckCatalogue::survey(unsigned flags, const Progress& progress) const {
  if (!deck_.survey) return {};
  frontend::Survey found = deck_.survey(
      deck_, {(flags & DECKFN_SURVEY_CHECK) != 0, (flags & DECKFN_SURVEY_UNUSED) != 0, progress});
  Usage usage{{}, {}, std::move(found.diagnostics)};
  if (found.run) usage.run = {found.run->from, found.run->to};
  for (frontend::Use& use : found.uses)
    usage.uses.push_back({std::move(use.function), std::move(use.user), std::move(use.key), use.span.place(),
                          std::move(use.arguments)});
  return usage;
}

std::vector<double> DeckCatalogue::knots(std::size_t function, double from, double to) const {
  frontend::Lowering lowering;
  return frontend::knots_between(frontend::lower(deck_.definitions[function], lowering), from, to);
}

}  // namespace deckfn::runtime
