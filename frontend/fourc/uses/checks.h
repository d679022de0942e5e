#pragma once

#include <span>

#include "frontend/fourc/uses/sites.h"
#include "frontend/shared/deck.h"

namespace deckfn::frontend::fourc::uses {

/// Holds each site against its function, the run's times and its nodes.
void check_sites(const Deck& deck, const Contents& contents, const Problem& problem,
                 std::span<const Site> sites, const SurveyRequest& request, Findings& findings);

}  // namespace deckfn::frontend::fourc::uses
