#pragma once

#include "frontend/fourc/named/context.h"

/// Reaction laws for porous media. Their inputs are named fields, not coordinates.
namespace deckfn::frontend::fourc::named {

// tumour.cpp
Values tumour_growth(Context& context);
Values tumour_growth_oxygen(Context& context);
Values tumour_growth_necrotic(Context& context);
Values necrosis(Context& context);
Values oxygen_consumption(Context& context);

// gas_exchange.cpp
Values capillary_exchange(Context& context);
Values artery_exchange(Context& context);
Values lung_oxygen(Context& context);
Values lung_carbon_dioxide(Context& context);

}  // namespace deckfn::frontend::fourc::named
