#include <math.h>
#include <stddef.h>

/* Moves at constant speed, each with the laser's share of its power at the start and its target. */
struct segment {
  double start, origin[3], velocity[3], share, target;
};

/* A Gaussian beam along -z. */
void irradiate(size_t count, double t, const double* x, const double* y, size_t segment_count,
               const struct segment* path, double power, double sigma, double tau, double* restrict out) {
  size_t low = 0, high = segment_count;
  while (high - low > 1) {
    const size_t middle = (low + high) / 2;
    if (t < path[middle].start) {
      high = middle;
    } else {
      low = middle;
    }
  }
  const struct segment now = path[low];
  const double elapsed = t - now.start;
  const double cx = now.origin[0] + now.velocity[0] * elapsed, cy = now.origin[1] + now.velocity[1] * elapsed;
  const double spread = 2 * sigma * sigma;
  const double peak = (now.target + (now.share - now.target) * exp(-elapsed / tau)) * power / (M_PI * spread);
  for (size_t i = 0; i < count; ++i) {
    out[i] = 0;
    out[count + i] = 0;
    out[2 * count + i] = -peak * exp(-((x[i] - cx) * (x[i] - cx) + (y[i] - cy) * (y[i] - cy)) / spread);
  }
}
