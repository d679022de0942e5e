#pragma once

#include "frontend/fourc/named/context.h"

/// Plane flows of a weakly compressible fluid, and what 4C's keywords take from them.
namespace deckfn::frontend::fourc::named {

/// A fluid whose density is rho0 + eps (p - p0).
struct WeakFluid {
  Value mu, rho0, p0, eps;
};

struct Compressible {
  SpaceTime at;
  /// Some flows replace the material's viscosity by a field.
  WeakFluid fluid;
  Value u, v, p;

  [[nodiscard]] Value density() const { return fluid.rho0 + fluid.eps * (p - fluid.p0); }
};

// compressible.cpp
[[nodiscard]] WeakFluid weak_fluid(Context& context, std::string_view parameter);
Compressible manufactured_flow(Context& context);
/// The density, the momentum and the deviatoric strain rate, scaled by the root of the viscosity.
Values scaled_state(const Compressible& flow);
/// The density, the momentum and the strain rate.
Values plain_state(const Compressible& flow);
Values viscosity(const Compressible& flow);
/// The residuals of mass and momentum.
Values all_sources(const Compressible& flow);
/// The residual of mass alone.
Values stokes_sources(const Compressible& flow);
/// The residuals of momentum alone, at the reference density.
Values momentum_sources(const Compressible& flow);

// channel.cpp
Compressible poiseuille(Context& context);
Values channel_flow(Context& context);
Values channel_correction(Context& context);

// etienne.cpp
Compressible etienne_cfd(Context& context);
Compressible etienne_fsi(Context& context);
Values etienne_displacement(Context& context);
Values etienne_solid_force(Context& context);

}  // namespace deckfn::frontend::fourc::named
