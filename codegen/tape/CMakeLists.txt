deckfn_library(deckfn_tape FOLDERS . USES deckfn_codegen)

# The steps are compiled once for each target. They are always optimised: a helper that stayed out of line
# would be shared with the other targets, and might then run on a CPU that lacks its instructions.
set_source_files_properties(steps_baseline.cpp steps_avx2.cpp steps_avx512.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
set(step_options -O2 -fno-math-errno -fno-trapping-math $<$<CXX_COMPILER_ID:GNU>:--param=max-inline-insns-auto=400>)
set_source_files_properties(steps_baseline.cpp PROPERTIES COMPILE_OPTIONS "${step_options}")
if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  list(APPEND step_options -mavx2 -mfma)
  set_source_files_properties(steps_avx2.cpp PROPERTIES COMPILE_OPTIONS "${step_options}")
  set_source_files_properties(steps_avx512.cpp PROPERTIES COMPILE_OPTIONS "${step_options};-mavx512f;-mavx512dq;-mavx512vl;-mavx512bw")
endif()
