/* The outside code of random graphs. kernels_test.cpp has the same arithmetic for the interpreter. */
void mix(const double* v, const double* p, double* r) {
  r[0] = v[0] - p[0];
  r[1] = v[1] * p[0];
  r[2] = v[0] + v[1];
}
