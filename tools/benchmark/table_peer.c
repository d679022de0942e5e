#include <math.h>
#include <stddef.h>

void interpolate(size_t count, const double* s, size_t knots, const double (*table)[4],
                 double* restrict out) {
  for (size_t i = 0; i < count; ++i) {
    size_t low = 0, high = knots - 1;
    while (high - low > 1) {
      const size_t middle = (low + high) / 2;
      if (s[i] < table[middle][0]) {
        high = middle;
      } else {
        low = middle;
      }
    }
    const double weight = fmin(fmax((s[i] - table[low][0]) / (table[high][0] - table[low][0]), 0), 1);
    for (size_t k = 1; k <= 3; ++k)
      out[(k - 1) * count + i] = table[low][k] + weight * (table[high][k] - table[low][k]);
  }
}
