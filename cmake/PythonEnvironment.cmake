# Finds Python and nanobind outside pip's own build, and sets DECKFN_TEST_PYTHON to an interpreter with NumPy.
# Debian 12 has no nanobind, so what is missing goes from pip into a virtual environment in the build folder.
# Without a network that fails, and then the Python package and its tests are left out with a warning.

if(NOT Python_EXECUTABLE AND NOT DEFINED ENV{VIRTUAL_ENV} AND EXISTS /usr/bin/python3)
  set(Python_EXECUTABLE /usr/bin/python3) # The one that tools/setup equips.
endif()
find_package(Python 3.9 REQUIRED COMPONENTS Interpreter Development.Module)

set(interpreter ${Python_EXECUTABLE})
set(environment ${PROJECT_BINARY_DIR}/python-environment)
set(probe -c "import importlib.util as u, nanobind\nassert u.find_spec('numpy')\nprint(nanobind.cmake_dir(), end='')")
execute_process(COMMAND ${interpreter} ${probe} OUTPUT_VARIABLE nanobind_folder ERROR_QUIET)

if(NOT nanobind_folder)
  set(interpreter ${environment}/bin/python)
  execute_process(COMMAND ${interpreter} ${probe} OUTPUT_VARIABLE nanobind_folder ERROR_QUIET)
endif()

if(NOT nanobind_folder)
  file(READ ${PROJECT_SOURCE_DIR}/pyproject.toml metadata)
  string(REGEX MATCH "nanobind[<>=][^\"]*" requirement "${metadata}")
  message(STATUS "Installing ${requirement} into ${environment}")
  execute_process(COMMAND ${Python_EXECUTABLE} -m venv --system-site-packages ${environment} OUTPUT_QUIET ERROR_QUIET)
  execute_process(COMMAND ${interpreter} -m pip install --quiet --disable-pip-version-check --retries 1 ${requirement} numpy
                  ERROR_VARIABLE pip_errors)
  execute_process(COMMAND ${interpreter} ${probe} OUTPUT_VARIABLE nanobind_folder ERROR_QUIET)
endif()

if(nanobind_folder)
  find_package(nanobind CONFIG REQUIRED PATHS ${nanobind_folder} NO_DEFAULT_PATH)
  set(DECKFN_TEST_PYTHON ${interpreter} CACHE INTERNAL "")
else()
  unset(DECKFN_TEST_PYTHON CACHE)
  message(WARNING "The Python package and its tests are left out: pip did not install nanobind and NumPy. "
                  "Run 'tools/setup test', and configure again with a network.\n${pip_errors}")
endif()
