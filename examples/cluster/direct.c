/* Calls an emitted library with no deckfn library. docs/clusters.md says how to make cavity.h. */
#include <stdio.h>

#include "cavity.h"

int main(void) {
  const double xyzt[4] = {0.1, 0.2, 0, 0.5};
  double velocity[2];
  if (cavity_FUNCT2(xyzt, velocity) != 0) return 1;
  printf("velocity %.4f %.4f\n", velocity[0], velocity[1]);
  return 0;
}
