# A sanitizer in CMAKE_CXX_FLAGS, as the presets have one, must also serve hosts in C, Fortran and Python.
# So every program uses its shared runtime, whose path this leaves in DECKFN_SANITIZER_RUNTIME.
set(DECKFN_SANITIZER_RUNTIME "")
if(NOT CMAKE_CXX_COMPILER_ID STREQUAL Clang OR NOT CMAKE_CXX_FLAGS MATCHES "-fsanitize=(a)ddress|-fsanitize=(t)hread")
  return()
endif()

execute_process(COMMAND ${CMAKE_CXX_COMPILER} -print-file-name=libclang_rt.${CMAKE_MATCH_1}${CMAKE_MATCH_2}san-${CMAKE_SYSTEM_PROCESSOR}.so
                OUTPUT_VARIABLE DECKFN_SANITIZER_RUNTIME OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
get_filename_component(runtime_folder ${DECKFN_SANITIZER_RUNTIME} DIRECTORY)
add_link_options(LINKER:--no-as-needed $<IF:$<LINK_LANGUAGE:CXX>,-shared-libsan,${DECKFN_SANITIZER_RUNTIME}> LINKER:-rpath,${runtime_folder})
