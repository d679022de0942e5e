// Fills an array on a GPU from a deck's function. docs/source.md says how to make cavity.h.
#include "cavity.h"

__global__ void set_velocity(int count, const double* xyz, double time, double* uv) {
  const int i = blockIdx.x * blockDim.x + threadIdx.x;
  if (i >= count) return;
  const double inputs[4] = {xyz[3 * i], xyz[3 * i + 1], xyz[3 * i + 2], time};
  cavity_FUNCT2(inputs, uv + 2 * i);
}
