# Builds deckfn as a part of another project:
#   cmake -S examples/cmake/fetched -B build-fetched -DDECKFN_URL=URL_OF_A_CLONE
cmake_minimum_required(VERSION 3.25)
project(solver LANGUAGES CXX Fortran)

include(FetchContent)
FetchContent_Declare(deckfn GIT_REPOSITORY ${DECKFN_URL} GIT_TAG main)
FetchContent_MakeAvailable(deckfn)

add_executable(cavity_cpp ../../cpp/cavity.cpp)
target_link_libraries(cavity_cpp PRIVATE deckfn::deckfn)

add_executable(cavity_fortran ../../fortran/cavity.f90)
target_link_libraries(cavity_fortran PRIVATE deckfn::fortran)
