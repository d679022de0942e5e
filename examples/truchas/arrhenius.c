#include <math.h>

/* v holds the temperature; p holds the rate's factor and its activation temperature. */
double arrhenius(const double* v, const double* p) { return p[0] * exp(-p[1] / v[0]); }
