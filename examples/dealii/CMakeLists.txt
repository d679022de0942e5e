# A project of its own, against an installed deckfn. docs/dealii.md has the commands.
cmake_minimum_required(VERSION 3.20)
set(CMAKE_BUILD_TYPE Release CACHE STRING "deal.II takes Debug or Release")

find_package(deal.II 9.4 REQUIRED)
deal_ii_initialize_cached_variables()
project(heat)
find_package(deckfn 0.1 REQUIRED)

foreach(program heat compare)
  add_executable(${program} ${program}.cpp)
  deal_ii_setup_target(${program})
  target_link_libraries(${program} deckfn::deckfn)
endforeach()
