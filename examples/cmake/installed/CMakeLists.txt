# Builds the examples against an installed deckfn:
#   cmake -S examples/cmake/installed -B build-installed -DCMAKE_PREFIX_PATH=PREFIX
cmake_minimum_required(VERSION 3.20)
project(solver LANGUAGES C Fortran)

find_package(deckfn 0.1 REQUIRED)

add_executable(cavity_c ../../c/cavity.c)
target_link_libraries(cavity_c PRIVATE deckfn::deckfn)

add_executable(cavity_fortran ../../fortran/cavity.f90)
target_link_libraries(cavity_fortran PRIVATE deckfn::fortran)
