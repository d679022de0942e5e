#pragma once

#include "frontend/fourc/named/context.h"

/// Exact solutions of the incompressible Navier-Stokes equations, and what 4C's keywords take from them.
namespace deckfn::frontend::fourc::named {

struct Incompressible {
  SpaceTime at;
  Value u, v, w, p;
  /// The dynamic viscosity and the density.
  Value mu, rho;
  /// Whether its forcing has the convective term.
  bool convects = true;
};

Incompressible steady_beltrami(Context& context);
Incompressible kim_moin(Context& context);

Values velocity_and_pressure(const Incompressible& flow);
Values velocity_gradient(const Incompressible& flow);
/// The body force per unit mass that sustains the flow.
Values momentum_residual(const Incompressible& flow);

/// Ethier and Steinman's flow, which is not that of `steady_beltrami`.
Values unsteady_beltrami(Context& context);
Values kim_moin_stress(Context& context);

}  // namespace deckfn::frontend::fourc::named
