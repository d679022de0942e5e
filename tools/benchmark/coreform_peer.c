#include <math.h>
#include <stddef.h>

/* The formula of examples/coreform/plate.jl. */
void hole_stress(size_t count, const double* x, const double* y, double t, double* restrict out) {
  const double radius = 1, tension = 10;
#pragma GCC ivdep
  for (size_t i = 0; i < count; ++i) {
    const double angle = atan2(y[i], x[i]);
    const double q = radius * radius / (x[i] * x[i] + y[i] * y[i]);
    const double cos2 = cos(2 * angle), cos4 = cos(4 * angle);
    const double sin2 = sin(2 * angle), sin4 = sin(4 * angle);
    out[i] = tension * t * (1 - q * (1.5 * cos2 + cos4) + 1.5 * q * q * cos4);
    out[count + i] = tension * t * (-q * (0.5 * cos2 - cos4) - 1.5 * q * q * cos4);
    out[2 * count + i] = out[3 * count + i] = out[4 * count + i] = 0;
    out[5 * count + i] = tension * t * (-q * (0.5 * sin2 + sin4) + 1.5 * q * q * sin4);
  }
}
