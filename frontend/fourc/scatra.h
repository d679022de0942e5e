#pragma once

#include <span>

#include "frontend/fourc/sections.h"
#include "frontend/shared/deck.h"

/// The keywords of scalar transport, each from its group of keys.
namespace deckfn::frontend::fourc {

/// `electrochemistry` has the deck's sections ELCH CONTROL, which may give the gas constant.
[[nodiscard]] Lowered lower_arrhenius(const Tree& group, std::span<const Section> electrochemistry);

/// The drift velocity of a small magnetic sphere near a cylindrical magnet.
[[nodiscard]] Lowered lower_magnet(const Tree& group);

}  // namespace deckfn::frontend::fourc
