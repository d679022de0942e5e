cmake_minimum_required(VERSION 3.25)
project(deckfn VERSION 0.1.0 DESCRIPTION "Compiles the functions of simulation input decks to vectorised kernels" LANGUAGES C CXX)

option(DECKFN_BUILD_TESTS "Build the tests" OFF)
option(DECKFN_BUILD_BENCHMARK "Build the benchmark" OFF)
option(DECKFN_WERROR "Make warnings errors" OFF)
set(DECKFN_STANDALONE_ROOT "" CACHE PATH "The old system that tools/package builds against")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The build type" FORCE)
endif()

include(GNUInstallDirs)
include(cmake/Layers.cmake)
include(cmake/Sanitizers.cmake)
include(cmake/Dependencies.cmake)

add_subdirectory(ir)
add_subdirectory(frontend)
add_subdirectory(codegen)
add_subdirectory(runtime)
add_subdirectory(tools)
include(cmake/Install.cmake)

if(DECKFN_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(examples)
endif()
