# The functions of a lid-driven cavity. deckfn reads the FUNCT sections, and skips the rest.
PROBLEM TYPE:
  PROBLEMTYPE: Fluid

# The lid's speed: zero in the corners, and ramped up over the first second.
FUNCT1:
  - COMPONENT: 0
    SYMBOLIC_FUNCTION_OF_SPACE_TIME: "16 * x^2 * (1 - x)^2 * ramp"
  - VARIABLE: 0
    NAME: ramp
    TYPE: linearinterpolation
    NUMPOINTS: 3
    TIMES: [0, 1, 10]
    VALUES: [0, 1, 1]

# A decaying Taylor-Green vortex.
FUNCT2:
  - COMPONENT: 0
    SYMBOLIC_FUNCTION_OF_SPACE_TIME: "-cos(pi*x) * sin(pi*y) * exp(-2*pi^2*0.01*t)"
  - COMPONENT: 1
    SYMBOLIC_FUNCTION_OF_SPACE_TIME: "sin(pi*x) * cos(pi*y) * exp(-2*pi^2*0.01*t)"

# A viscosity that follows Arrhenius's law in the temperature T.
FUNCT3:
  - VARFUNCTION: "mu0 * exp(E / T)"
    NUMCONSTANTS: 2
    CONSTANTS: {mu0: 1.2e-6, E: 2000}
