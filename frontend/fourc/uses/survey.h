#pragma once

#include <span>

#include "frontend/fourc/sections.h"
#include "frontend/shared/deck.h"

/// Where a 4C deck uses its functions:
///
///     Contents ─► Problem, with the run's times ─► rules ─► a Site for each id ─► checks ─► the mesh, if
///     need be
namespace deckfn::frontend::fourc::uses {

[[nodiscard]] Survey survey(const Deck& deck, std::span<const DeckFile> files, const SurveyRequest& request);

}  // namespace deckfn::frontend::fourc::uses
