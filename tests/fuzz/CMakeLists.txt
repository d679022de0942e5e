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
  # By its path, since -fsanitize=fuzzer would put libstdc++ before the sanitizer's shared runtime, which must come first.
  get_filename_component(runtime_folder ${DECKFN_SANITIZER_RUNTIME} DIRECTORY)
  target_link_libraries(deckfn_fuzzer PRIVATE deckfn_fuzz_targets ${runtime_folder}/libclang_rt.fuzzer-${CMAKE_SYSTEM_PROCESSOR}.a)
  target_link_options(deckfn_fuzzer PRIVATE LINKER:--wrap=open)
  add_test(NAME Fuzzer.Starts COMMAND deckfn_fuzzer -runs=100)
  set_tests_properties(Fuzzer.Starts PROPERTIES ENVIRONMENT DECKFN_FUZZ_TARGET=formula)
endif()
