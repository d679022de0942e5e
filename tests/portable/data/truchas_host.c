/* Calls the symbols for Truchas on AArch64, in a host that flushes to zero and rounds upwards. */
#include <stdio.h>

#include "deck.h"

int main(void) {
  const unsigned odd_modes = 1U << 24 | 1U << 22;
  const double inside[] = {0.5, 2, 3, 4};
  const double outside[] = {9, 2, 3, 4};
  const double three[] = {0, 3};
  const double huge[] = {0, 0x1p1023};
  double found[2][3];
  __builtin_aarch64_set_fpcr(odd_modes);
  /* The first call finds out the CPU, and the later ones take the short path. */
  const double thirds[] = {function_FUNCT2(three, NULL), function_FUNCT2(three, NULL)};
  const double subnormal = function_FUNCT2(huge, NULL);
  vfunction_FUNCT1(inside, NULL, found[0]);
  vfunction_FUNCT1(outside, NULL, found[1]);
  const int kept = __builtin_aarch64_get_fpcr() == odd_modes;
  __builtin_aarch64_set_fpcr(0);
  printf("%a %a %a, %g %g %g, %g, %d\n", thirds[0], thirds[1], subnormal, found[0][0], found[0][1],
         found[0][2], found[1][2], kept);
  return 0;
}
