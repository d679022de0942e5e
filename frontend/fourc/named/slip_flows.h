#pragma once

#include "frontend/fourc/named/incompressible.h"

/// Steady flows that test slip conditions at walls.
namespace deckfn::frontend::fourc::named {

Values taylor_couette(Context& context);

/// A polynomial flow on the square from -1 to 1. Its pressure is per unit density.
Incompressible urquiza_box(Context& context);
/// The viscous traction on that square's walls; NaN at its corners and off them.
Values wall_traction(const Incompressible& flow);

}  // namespace deckfn::frontend::fourc::named
