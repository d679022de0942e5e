# tools/setup installs all of these on Debian.
find_package(PkgConfig REQUIRED)
find_package(CLI11 REQUIRED)

# LLVM's own test of a version takes no range. The oldest comes first, since that is the one that CI runs.
set(DECKFN_LLVM_VERSION "" CACHE STRING "The major version of LLVM, from 19 to 22; by default the oldest that is installed")
set(llvm_versions 19 20 21 22)
if(DECKFN_LLVM_VERSION)
  set(llvm_versions ${DECKFN_LLVM_VERSION})
  unset(LLVM_DIR CACHE)
endif()
foreach(version ${llvm_versions})
  list(APPEND llvm_prefixes /usr/lib/llvm-${version} /usr/lib64/llvm${version} /usr/lib/llvm${version} /usr/lib/llvm/${version})
endforeach()
find_package(LLVM REQUIRED CONFIG HINTS ${llvm_prefixes})
if(NOT LLVM_VERSION_MAJOR IN_LIST llvm_versions OR LLVM_VERSION_MAJOR LESS 19)
  message(FATAL_ERROR "deckfn needs LLVM 19 to 22, and DECKFN_LLVM_VERSION if that is set, but found ${LLVM_PACKAGE_VERSION} "
                      "in ${LLVM_DIR}. Set LLVM_DIR to the folder of another LLVMConfig.cmake.")
endif()

# Either kind of processor emits for the other too, if LLVM was built for it.
set(DECKFN_LLVM_BACK_ENDS "")
set(llvm_components orcjit)
foreach(back_end X86 AArch64)
  if(back_end IN_LIST LLVM_TARGETS_TO_BUILD)
    list(APPEND DECKFN_LLVM_BACK_ENDS ${back_end})
    # The parser is for the few lines of assembly in an emitted file's own symbols.
    list(APPEND llvm_components ${back_end}CodeGen ${back_end}AsmParser)
  endif()
endforeach()
# Static, with hidden symbols: hosts such as numba and Mesa bring an LLVM of their own.
llvm_map_components_to_libnames(DECKFN_LLVM_LIBRARIES ${llvm_components})
# Debian's LLVM names a solver by its absolute path, which leads out of a sysroot. deckfn does not reach it.
get_target_property(llvm_needs LLVMSupport INTERFACE_LINK_LIBRARIES)
list(FILTER llvm_needs EXCLUDE REGEX "/libz3\\.so$")
set_target_properties(LLVMSupport PROPERTIES INTERFACE_LINK_LIBRARIES "${llvm_needs}")

# LLD links the static LLVM several times faster than the default linker.
include(CheckLinkerFlag)
if(NOT DECKFN_LLD_FOLDER)
  set(DECKFN_LLD_FOLDER ${LLVM_TOOLS_BINARY_DIR})
endif()
set(lld_flags -B${DECKFN_LLD_FOLDER} -fuse-ld=lld)
check_linker_flag(CXX "${lld_flags}" DECKFN_HAS_LLD)
if(DECKFN_HAS_LLD)
  add_link_options("$<$<LINK_LANGUAGE:CXX>:${lld_flags}>")
endif()
add_link_options(LINKER:--gc-sections LINKER:--as-needed)

if(DECKFN_STANDALONE_ROOT)
  include(cmake/standalone/Standalone.cmake)
else()
  find_package(fmt 9 REQUIRED)
  pkg_check_modules(FYAML REQUIRED IMPORTED_TARGET libfyaml)
  pkg_check_modules(NETCDF IMPORTED_TARGET netcdf)
endif()
