# 4C's built-in functions: a keyword stands in for a formula. Try: deckfn list built-ins.4C.yaml
MATERIALS:
  - MAT: 1
    MAT_fluid: {DYNVISCOSITY: 0.02, DENSITY: 1.25}
  - MAT: 2
    MAT_fluid_weakly_compressible: {VISCOSITY: 0.1, REFDENSITY: 1.2, REFPRESSURE: 0.5, COMPRCOEFF: 0.01}
  - MAT: 3
    MAT_Struct_StVenantKirchhoff: {YOUNG: 5, NUE: 0.3, DENS: 1.5}

# Kim and Moin's decaying vortices.
FUNCT1:
  - FLUID_FUNCTION: KIMMOIN-UP
    MAT: 1
    ISSTAT: 0

# The force that drives a manufactured flow under an elastic wall.
FUNCT2:
  - FLUID_FUNCTION: WEAKLYCOMPRESSIBLE_ETIENNE_FSI_FLUID_FORCE
    MAT_FLUID: 2
    MAT_STRUCT: 3

# The signed distance to a slotted disk.
FUNCT3:
  - COMBUSTION_FUNCTION: ZALESAKSDISK

# Cells die where oxygen is short.
FUNCT4:
  - POROMULTIPHASESCATRA_FUNCTION: NECROSIS_LAW_HEAVISIDE
    PARAMS: {gamma_t_necr: 2.0e-8, w_nl_crit: 1.0e-6, w_nl_env: 5.0e-6}
