# A manufactured solution of -laplace(u) = f on the unit cube: a wave, and a bump in the middle.

# The solution u, which also gives the boundary values.
FUNCT1:
  - SYMBOLIC_FUNCTION_OF_SPACE_TIME: "sin(pi*x)*cos(2*pi*y)*exp(-z) + exp(-10*((x-0.5)^2+(y-0.5)^2+(z-0.5)^2))"

# The source f.
FUNCT2:
  - SYMBOLIC_FUNCTION_OF_SPACE_TIME: "(5*pi^2-1)*sin(pi*x)*cos(2*pi*y)*exp(-z) + (60-400*((x-0.5)^2+(y-0.5)^2+(z-0.5)^2))*exp(-10*((x-0.5)^2+(y-0.5)^2+(z-0.5)^2))"
