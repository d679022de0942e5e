#pragma once

#include "frontend/fourc/named/context.h"

/// Fixed and moving shapes. A level set is negative inside its shape.
namespace deckfn::frontend::fourc::named {

Values forward_facing_step(Context& context);
Values water_column(Context& context);
Values zalesaks_disk(Context& context);

Values moving_cylinder(Context& context);
Values moving_torus(Context& context);
Values torus_velocity(Context& context);
Values torus_slip_length(Context& context);

}  // namespace deckfn::frontend::fourc::named
