# `cpack` in the build folder makes a Debian package.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The deckfn project")
set(CPACK_PACKAGE_VENDOR "The deckfn project")
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "This package has the command, the libraries, the headers for C and C++, the\nFortran module's source, and files for CMake and pkg-config.")

# dpkg-shlibdeps finds the linked libraries. It sees neither the linker that `deckfn emit` starts, nor the
# libpython that the CPython module loads.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "lld-19 | binutils")
if(TARGET deckfn_python_module)
  execute_process(COMMAND ${DECKFN_EMBEDDED_PYTHON} -I -c "import sys; print('python%d.%d' % sys.version_info[:2], end='')"
                  OUTPUT_VARIABLE python_package)
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", lib${python_package}, ${python_package}")
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS python3-numpy)
endif()

set(control ${PROJECT_BINARY_DIR}/package)
file(WRITE ${control}/shlibs "libdeckfn 0 deckfn (>= ${PROJECT_VERSION})\nlibdeckfn_rt 0 deckfn (>= ${PROJECT_VERSION})\n")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${control}/shlibs)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)

include(CPack)
