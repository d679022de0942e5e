include(CMakePackageConfigHelpers)

# Everything finds its way by relative paths, so the prefix can be moved.
file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
file(RELATIVE_PATH pkgconfig_to_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
set_target_properties(deckfn_command PROPERTIES INSTALL_RPATH $ORIGIN/${bin_to_lib})

install(TARGETS deckfn EXPORT deckfn)
install(TARGETS deckfn_command)
install(DIRECTORY runtime/include/ TYPE INCLUDE)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/deckfn)
install(EXPORT deckfn NAMESPACE deckfn:: FILE deckfnConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(deckfnConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/deckfnConfigVersion.cmake DESTINATION ${package_folder})

configure_file(cmake/deckfn.pc.in deckfn.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/deckfn.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
