# The targets call the readers directly, and compile only graphs whose externals they have taken out. So no input can
# make them load a library or run Python.
deckfn_library(deckfn_fuzz_targets FOLDERS targets USES deckfn deckfn_frontend deckfn_tests_headers deckfn_points)

deckfn_test(fuzz_replay deckfn_fuzz_targets)

option(DECKFN_BUILD_FUZZER "Build the fuzzer, which needs clang" OFF)
if(DECKFN_BUILD_FUZZER)
  foreach(part support points ir frontend frontend_shared fourc truchas coreform julia codegen llvm fuzz_targets)
    # Tracing comparisons would take half of the time, most of it for UBSan's own. The dictionaries stand in.
    target_compile_options(deckfn_${part} PRIVATE -O2 -fsanitize=fuzzer-no-link -fno-sanitize-coverage=trace-cmp)
  endforeach()
  add_executable(deckfn_fuzzer fuzzer/main.cpp)
  target_link_libraries(deckfn_fuzzer PRIVATE deckfn_fuzz_targets)
  # libFuzzer would put libstdc++ before a shared runtime, which must come first.
  target_link_options(deckfn_fuzzer PRIVATE -fsanitize=fuzzer -static-libsan LINKER:--wrap=open)
endif()
