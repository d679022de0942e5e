/* A user's functions, one or more for each of the four interfaces. */
#include <complex.h>
#include <float.h>
#include <math.h>

double wave(const double* v, const double* p) { return p[0] * sin(v[0]) + p[1] * v[1] - p[2] * v[2] * v[3]; }

double Bell(const double* v, const double* p) {
  (void)p;
  return 1 / (1 + v[0] * v[0]);
}

double bell(const double* v, const double* p) {
  (void)p;
  return 2 + cos(v[0]);
}

double digits(const double* v, const double* p) {
  double sum = 0;
  for (int i = 0; i < (int)p[0]; ++i) sum += (i + 1) * v[i];
  return sum;
}

double series(const double* v, const double* p) {
  double sum = 0;
  for (int i = 15; i >= 0; --i) sum = sum * 0.25 * v[0] + p[i];
  return sum;
}

double gap(const double* v, const double* p) { return (p[1] == DBL_MAX ? p[0] : -p[0]) * v[0] + p[2]; }

void swirl(const double* v, const double* p, double* r) {
  r[0] = -p[0] * v[2];
  r[1] = p[0] * v[1];
  r[2] = p[1] * exp(-v[0] * v[0]);
}

void ladder(const double* v, const double* p, double* r) {
  for (int i = 0; i < (int)p[0]; ++i) r[i] = v[0] + i * v[1];
}

void phasor(const double* v, const double* p, double complex* r) { *r = p[0] * cexp(I * p[1] * v[0]) + v[1]; }

void field(const double* v, const double* p, double complex* r) {
  r[0] = v[0] + I * v[1];
  r[1] = p[0] * v[2] - I;
  r[2] = cexp(I * v[2]) * p[1];
}
