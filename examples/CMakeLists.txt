# The examples that the docs quote. tests/runtime/layers runs them.
enable_language(Fortran)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

add_executable(cavity_c c/cavity.c)
target_link_libraries(cavity_c PRIVATE deckfn::deckfn)
set_target_properties(cavity_c PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF)
target_compile_options(cavity_c PRIVATE -Wpedantic)

add_executable(cavity_cpp cpp/cavity.cpp)
target_link_libraries(cavity_cpp PRIVATE deckfn::deckfn)
set_target_properties(cavity_cpp PROPERTIES CXX_STANDARD 17)

add_executable(cavity_fortran fortran/cavity.f90)
target_link_libraries(cavity_fortran PRIVATE deckfn::fortran)

add_executable(adapter_4c 4c/adapter.cpp)
target_link_libraries(adapter_4c PRIVATE deckfn::deckfn)
target_include_directories(adapter_4c PRIVATE 4c/stand_in)
