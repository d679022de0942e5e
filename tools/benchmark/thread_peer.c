#include <stddef.h>

void memory(size_t count, const double* x, const double* y, double* restrict out, int threads) {
#pragma omp parallel for simd num_threads(threads)
  for (size_t i = 0; i < count; ++i) out[i] = x[i] + y[i];
}

/* Eight independent chains keep the multipliers busy from one thread. */
void arithmetic(size_t count, const double* x, const double* y, double* restrict out, int threads) {
#pragma omp parallel for simd num_threads(threads)
  for (size_t i = 0; i < count; ++i) {
    double sum = 0;
#pragma GCC unroll 8
    for (int chain = 0; chain < 8; ++chain) {
      double value = y[i] + chain;
#pragma GCC unroll 16
      for (int step = 0; step < 16; ++step) value = value * x[i] + y[i];
      sum += value;
    }
    out[i] = sum;
  }
}
