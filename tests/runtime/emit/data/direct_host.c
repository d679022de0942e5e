/* Links with an emitted library, and with no deckfn library. It traps, and rounds upwards. */
#define _GNU_SOURCE
#include <fenv.h>
#include <stdio.h>

#include "deck.h"

int main(void) {
  double x[] = {1, 2, 3};
  double t[] = {0.5, 0.5, 9};
  double out[3][3] = {{0}};
  const deckfn_direct_output outputs[] = {{out[0], 1}, {out[1], 1}, {out[2], 1}};
  const deckfn_direct_input one_time[] = {{x, 1}, {x, 1}, {x, 0}, {t, 0}};
  const deckfn_direct_input many_times[] = {{x, 1}, {x, 1}, {x, 0}, {t, 1}};
  const double origin[4] = {0};
  const double three[4] = {3};
  double pole = 0;
  double third = 0;
  double slope = 0;
  size_t failed = 0;

  fesetround(FE_UPWARD);
  feenableexcept(FE_DIVBYZERO | FE_INVALID | FE_OVERFLOW);
  const int traps = fegetexcept(); /* Most Arm processors have none. */
  const int status = deck_FUNCT2(origin, &pole);
  deck_FUNCT2(three, &third);
  deck_FUNCT2_d_x(three, &slope);
  const int outside = deck_FUNCT1_batch(3, many_times, outputs, &failed);
  const int inside = deck_FUNCT1_batch(3, one_time, outputs, NULL);
  const int kept = fegetround() == FE_UPWARD && fegetexcept() == traps;
  fesetenv(FE_DFL_ENV);

  printf("%d %g %a %.4f, %d at %zu, %d %g %g %g, %d %d\n", status, pole, third, slope, outside, failed,
         inside, out[0][2], out[1][2], out[2][2], deck_FUNCT1_batch(0, one_time, outputs, NULL), kept);
  return 0;
}
