include(CMakePackageConfigHelpers)

# Everything finds its way by relative paths, so the prefix can be moved.
set(pkgconfig_folder ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig)
file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
file(RELATIVE_PATH pkgconfig_to_prefix ${pkgconfig_folder} ${CMAKE_INSTALL_PREFIX})
file(RELATIVE_PATH prefix_to_lib ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_LIBDIR})
file(RELATIVE_PATH prefix_to_include ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
string(REGEX REPLACE "/$" "" pkgconfig_to_prefix "${pkgconfig_to_prefix}")
set_target_properties(deckfn_command PROPERTIES INSTALL_RPATH $ORIGIN/${bin_to_lib})

# A wheel has no symbolic links, so it would hold a versioned library three times.
if(SKBUILD)
  set_property(TARGET deckfn deckfn_rt PROPERTY VERSION)
  set_property(TARGET deckfn deckfn_rt PROPERTY SOVERSION)
endif()

install(TARGETS deckfn EXPORT deckfn)
install(TARGETS deckfn_command)
install(DIRECTORY runtime/include/ TYPE INCLUDE)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/deckfn)
install(EXPORT deckfn NAMESPACE deckfn:: FILE deckfnTargets.cmake DESTINATION ${package_folder})
configure_package_config_file(cmake/deckfnConfig.cmake.in package/deckfnConfig.cmake INSTALL_DESTINATION ${package_folder}
                              PATH_VARS CMAKE_INSTALL_INCLUDEDIR NO_SET_AND_CHECK_MACRO NO_CHECK_REQUIRED_COMPONENTS_MACRO)
write_basic_package_version_file(package/deckfnConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/package/deckfnConfig.cmake ${PROJECT_BINARY_DIR}/package/deckfnConfigVersion.cmake
        DESTINATION ${package_folder})

configure_file(cmake/deckfn.pc.in package/deckfn.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/package/deckfn.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(PROJECT_IS_TOP_LEVEL AND NOT SKBUILD)
  install(DIRECTORY docs/ TYPE DOC OPTIONAL)
  include(cmake/Package.cmake)
endif()
