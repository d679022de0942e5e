# The system's Python comes first, since that is the one that has the system's NumPy and SciPy.
find_program(DECKFN_EMBEDDED_PYTHON python3 HINTS /usr/bin DOC "The Python that runs OpenDiHu settings scripts")

# The interpreter is asked itself, because FindPython keeps one choice for a whole build.
execute_process(COMMAND ${DECKFN_EMBEDDED_PYTHON} -I -c
                        "import sysconfig as s; print(*map(s.get_config_var, ['INCLUDEPY', 'LIBDIR', 'INSTSONAME']), sep=';', end='')"
                OUTPUT_VARIABLE embedding ERROR_QUIET)
list(POP_FRONT embedding headers library_folder library)
if(NOT EXISTS "${headers}/Python.h" OR NOT library MATCHES "\\.so" OR NOT EXISTS "${CMAKE_SYSROOT}${library_folder}/${library}")
  message(STATUS "${DECKFN_EMBEDDED_PYTHON} has no headers or no shared libpython: OpenDiHu scripts will not run")
  return()
endif()

# It does not link libpython: a process that is Python already must not get a second one.
deckfn_module(python FOLDERS . USES deckfn_fields_headers deckfn_support)
target_include_directories(deckfn_python_module SYSTEM PRIVATE ${headers})
if(DECKFN_STANDALONE_ROOT)
  target_compile_definitions(deckfn_python_module PRIVATE DECKFN_PYTHON_EXECUTABLE="python3" DECKFN_PYTHON_LIBRARY="")
else()
  target_compile_definitions(deckfn_python_module PRIVATE DECKFN_PYTHON_EXECUTABLE="${DECKFN_EMBEDDED_PYTHON}"
                                                          DECKFN_PYTHON_LIBRARY="${library_folder}/${library}")
endif()
add_dependencies(deckfn deckfn_python_module)

# The Python half of the module is also what the Python package's decorator uses.
set(python_half ${PROJECT_SOURCE_DIR}/frontend/opendihu/callbacks)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/lib/deckfn)
file(CREATE_LINK ${python_half} ${PROJECT_BINARY_DIR}/lib/deckfn/_opendihu SYMBOLIC)
install(DIRECTORY ${python_half}/ DESTINATION ${CMAKE_INSTALL_LIBDIR}/deckfn/_opendihu PATTERN __pycache__ EXCLUDE)
