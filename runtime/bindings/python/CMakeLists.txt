# The package is built for a wheel, and for the tests: those import it from python/ in the build folder.
if(NOT SKBUILD AND NOT DECKFN_BUILD_TESTS)
  return()
endif()

if(SKBUILD)
  find_package(Python 3.9 REQUIRED COMPONENTS Interpreter Development.Module)
  find_package(nanobind CONFIG REQUIRED)
else()
  include(${PROJECT_SOURCE_DIR}/cmake/PythonEnvironment.cmake)
  if(NOT DECKFN_TEST_PYTHON)
    return()
  endif()
endif()

deckfn_sources(native_sources native)
nanobind_add_module(deckfn_python NB_DOMAIN deckfn NB_SUPPRESS_WARNINGS ${native_sources})
target_link_libraries(deckfn_python PRIVATE deckfn deckfn_bindings_headers)
target_compile_definitions(deckfn_python PRIVATE DECKFN_EMBEDDED_PYTHON="${DECKFN_EMBEDDED_PYTHON}"
                                                 DECKFN_COMMAND="$<IF:$<BOOL:${SKBUILD}>,,../../>bin/deckfn")
set(package ${PROJECT_BINARY_DIR}/python/deckfn)
set_target_properties(deckfn_python PROPERTIES OUTPUT_NAME _native LIBRARY_OUTPUT_DIRECTORY ${package}
                                               INSTALL_RPATH $ORIGIN/${CMAKE_INSTALL_LIBDIR})

# nanobind's own sources are not ours to lint or to be warned about.
get_directory_property(nanobind_targets BUILDSYSTEM_TARGETS)
list(FILTER nanobind_targets INCLUDE REGEX "^nanobind")
set_target_properties(${nanobind_targets} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
target_compile_options(${nanobind_targets} PRIVATE -w)

if(SKBUILD)
  install(TARGETS deckfn_python DESTINATION .)
else()
  file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/deckfn deckfn/*)
  list(REMOVE_ITEM modules __pycache__)
  file(MAKE_DIRECTORY ${package})
  foreach(module ${modules})
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/deckfn/${module} ${package}/${module} SYMBOLIC)
  endforeach()
endif()
