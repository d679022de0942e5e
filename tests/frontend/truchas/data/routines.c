#include <complex.h>
#include <pthread.h>

double weighted(const double* v, const double* p) { return p[0] * v[0] + p[1] * v[1]; }

double parameter(const double* v, const double* p) { return p[(int)v[0]]; }

void multiples(const double* v, const double* p, double* r) {
  for (int k = 0; k < (int)p[0]; ++k) r[k] = (k + 1) * v[0];
}

void phasors(const double* v, const double* p, double _Complex* r) {
  for (int k = 0; k < (int)p[0]; ++k) r[k] = CMPLX(v[0] + k, -v[1]);
}

/* Not thread-safe, on purpose. */
long calls;
long thread_changes;

double counting(const double* v, const double* p) {
  static pthread_t last;
  (void)p;
  if (calls++ > 0 && !pthread_equal(last, pthread_self())) ++thread_changes;
  last = pthread_self();
  return v[0];
}
