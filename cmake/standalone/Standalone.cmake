# A build that needs only glibc and the C++ runtime, and those as old as the ones in DECKFN_STANDALONE_ROOT.
# The compiler and the other libraries are this machine's. Each is linked in, or found at run time.
set(root ${DECKFN_STANDALONE_ROOT})
set(here ${CMAKE_CURRENT_LIST_DIR})
set(root_libraries ${root}/usr/lib/${CMAKE_LIBRARY_ARCHITECTURE})
add_compile_options(--sysroot=${root} "SHELL:-idirafter /usr/include")

add_library(deckfn_late_symbols STATIC ${here}/late_symbols.cpp)

# The old C++ runtime comes first, and what it lacks is copied in from this compiler's.
execute_process(COMMAND ${CMAKE_CXX_COMPILER} -print-file-name=libstdc++.a OUTPUT_VARIABLE new_runtime
                OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
file(CONFIGURE OUTPUT standalone/libstdc++.so CONTENT "INPUT(\"${root_libraries}/libstdc++.so.6\" \"${new_runtime}\")\n")
add_link_options(--sysroot=${root} -B${root_libraries} -L${PROJECT_BINARY_DIR}/standalone -L${root_libraries}
                 -L${root}/lib/${CMAKE_LIBRARY_ARCHITECTURE} LINKER:--exclude-libs,ALL)
link_libraries($<BUILD_INTERFACE:deckfn_late_symbols> $<BUILD_INTERFACE:pthread> $<BUILD_INTERFACE:dl>)

# deckfn_stand_in(name library...) makes the target that the project would have found, from other libraries.
function(deckfn_stand_in name)
  add_library(${name} INTERFACE IMPORTED)
  target_link_libraries(${name} INTERFACE ${ARGN})
endfunction()

foreach(name fyaml z zstd)
  find_library(DECKFN_STATIC_${name} lib${name}.a REQUIRED)
endforeach()
# Debian's archive was compiled for a program, and cannot reach glibc's variables from a library. It gets copies.
set(fyaml ${PROJECT_BINARY_DIR}/standalone/libfyaml.a)
execute_process(COMMAND ${CMAKE_OBJCOPY} --redefine-sym stdin=fyaml_stdin --redefine-sym stdout=fyaml_stdout
                        --redefine-sym stderr=fyaml_stderr ${DECKFN_STATIC_fyaml} ${fyaml} COMMAND_ERROR_IS_FATAL ANY)
deckfn_stand_in(PkgConfig::FYAML ${fyaml} deckfn_late_symbols)
list(TRANSFORM llvm_needs REPLACE "^ZLIB::.*" ${DECKFN_STATIC_z})
list(TRANSFORM llvm_needs REPLACE "^zstd::.*" ${DECKFN_STATIC_zstd})
set_target_properties(LLVMSupport PROPERTIES INTERFACE_LINK_LIBRARIES "${llvm_needs}")

deckfn_stand_in(fmt::fmt)
target_compile_definitions(fmt::fmt INTERFACE FMT_HEADER_ONLY=1 "FMT_STATIC_THOUSANDS_SEPARATOR=','")

add_library(deckfn_found_netcdf STATIC ${here}/found_netcdf.cpp)
target_link_libraries(deckfn_found_netcdf PRIVATE deckfn_support)
deckfn_stand_in(PkgConfig::NETCDF deckfn_found_netcdf)

# What libdeckfn_rt.a must hold besides, since a host links it with a C++ runtime that may be the old one.
set(DECKFN_MERGED_LIBRARIES ${new_runtime} $<TARGET_FILE:deckfn_late_symbols>)

set(DECKFN_LICENCES ${CMAKE_INSTALL_DOCDIR}/licences)
string(REGEX MATCH "^[0-9]+" gcc_version ${CMAKE_CXX_COMPILER_VERSION})
set(linked_in LLVM CLI11 fmt libfyaml libstdc++ xxHash zlib zstd)
set(packages llvm-${LLVM_VERSION_MAJOR}-dev libcli11-dev libfmt-dev libfyaml-dev libstdc++-${gcc_version}-dev libxxhash-dev
             zlib1g-dev libzstd-dev)
foreach(name package IN ZIP_LISTS linked_in packages)
  file(REAL_PATH /usr/share/doc/${package}/copyright copyright)
  install(FILES ${copyright} DESTINATION ${DECKFN_LICENCES} RENAME ${name}.txt)
endforeach()
# Debian's files only name these.
foreach(name Apache-2.0 GPL-2 GPL-3)
  install(FILES /usr/share/common-licenses/${name} DESTINATION ${DECKFN_LICENCES})
endforeach()
