# pip's build includes this first. The wheel runs OpenDiHu scripts in the Python that it is built for,
# provided that Python has a shared library to embed; otherwise the system's is taken, as in any build.
execute_process(
  COMMAND ${Python_EXECUTABLE} -I -c
          "import os, sys, sysconfig\nif '.so' in sysconfig.get_config_var('INSTSONAME'): print(os.path.realpath(sys._base_executable), end='')"
  OUTPUT_VARIABLE own_python ERROR_QUIET)
if(own_python)
  set(DECKFN_EMBEDDED_PYTHON ${own_python} CACHE FILEPATH "")
endif()
