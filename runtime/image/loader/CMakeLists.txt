# libdeckfn_rt: the whole C ABI, for emitted files alone.
add_library(deckfn_loader OBJECT open.cpp own_fmt.cxx)
set_target_properties(deckfn_loader PROPERTIES UNITY_BUILD OFF)
target_link_libraries(deckfn_loader PRIVATE deckfn_image)
target_compile_options(deckfn_loader PRIVATE $<$<CONFIG:Release>:-Os>)

set(parts deckfn_loader deckfn_core deckfn_image deckfn_fields)
list(TRANSFORM parts REPLACE .+ "$<TARGET_OBJECTS:\\0>" OUTPUT_VARIABLE objects)

add_library(deckfn_rt SHARED)
target_link_libraries(deckfn_rt PRIVATE ${parts})
target_link_options(deckfn_rt PRIVATE ${library_options})
set_target_properties(deckfn_rt PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0 LINK_DEPENDS ${exports_map})

# The static library is one object that holds only what the ABI reaches.
find_program(DECKFN_GNU_LD NAMES ld.bfd ld REQUIRED) # LLD cannot dissolve section groups.
deckfn_abi_functions(functions)
set(merged ${CMAKE_CURRENT_BINARY_DIR}/deckfn_rt.o)
add_custom_command(
  OUTPUT ${merged}
  COMMAND ${CMAKE_COMMAND} -D LINKER=${DECKFN_GNU_LD} -D NM=${CMAKE_NM} -D OBJCOPY=${CMAKE_OBJCOPY}
          "-DFUNCTIONS=${functions}" -D OUTPUT=${merged}
          "-DINPUTS=${objects};$<TARGET_FILE:deckfn_support>;${DECKFN_MERGED_LIBRARIES}"
          -P ${CMAKE_CURRENT_SOURCE_DIR}/Merge.cmake
  DEPENDS ${parts} ${objects} deckfn_support ${DECKFN_MERGED_LIBRARIES} Merge.cmake merge.ld
  VERBATIM)
add_library(deckfn_rt_static STATIC ${merged})
set_target_properties(deckfn_rt_static PROPERTIES OUTPUT_NAME deckfn_rt LINKER_LANGUAGE C
                                                  ARCHIVE_OUTPUT_DIRECTORY ${CMAKE_LIBRARY_OUTPUT_DIRECTORY})
set(static_needs stdc++ m ${CMAKE_DL_LIBS} pthread)
target_link_libraries(deckfn_rt_static INTERFACE ${static_needs})

foreach(library deckfn_rt deckfn_rt_static)
  add_library(deckfn::${library} ALIAS ${library})
  target_include_directories(${library} INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/runtime/include>
                                                  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  install(TARGETS ${library} EXPORT deckfn)
endforeach()

file(RELATIVE_PATH pkgconfig_to_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
list(TRANSFORM static_needs PREPEND -l)
list(JOIN static_needs " " static_flags)
configure_file(deckfn_rt.pc.in deckfn_rt.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/deckfn_rt.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
