# The yield stress in MPa over the plastic strain. The path starts from this file.
FUNCT2:
  - CUBIC_SPLINE_FROM_CSV: {CSV: hardening.csv}
