if(NOT DECKFN_BUILD_BENCHMARK)
  return()
endif()

pkg_check_modules(MUPARSER REQUIRED IMPORTED_TARGET muparser)
deckfn_sources(benchmark_sources .)
add_executable(deckfn_benchmark ${benchmark_sources})
target_link_libraries(deckfn_benchmark PRIVATE deckfn deckfn_tools_headers deckfn_support PkgConfig::MUPARSER ${CMAKE_DL_LIBS})
target_compile_definitions(deckfn_benchmark PRIVATE DECKFN_BENCHMARK_DIR="${CMAKE_CURRENT_SOURCE_DIR}")

# Rows that need more than the C ABI say what in a file of their own.
file(GLOB row_needs CONFIGURE_DEPENDS *_rows.cmake)
foreach(needs ${row_needs})
  include(${needs})
endforeach()
