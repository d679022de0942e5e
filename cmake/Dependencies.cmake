# tools/setup installs all of these on Debian.
find_package(fmt 9 REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(PkgConfig REQUIRED)
pkg_check_modules(FYAML REQUIRED IMPORTED_TARGET libfyaml)
find_package(CLI11 REQUIRED)

find_package(LLVM 19.1 REQUIRED CONFIG HINTS /usr/lib/llvm-19)
# Static, with hidden symbols: hosts such as numba and Mesa bring an LLVM of their own.
llvm_map_components_to_libnames(DECKFN_LLVM_LIBRARIES orcjit nativecodegen)

# LLD links the static LLVM several times faster than the default linker.
include(CheckLinkerFlag)
set(lld_flags -B${LLVM_TOOLS_BINARY_DIR} -fuse-ld=lld)
check_linker_flag(CXX "${lld_flags}" DECKFN_HAS_LLD)
if(DECKFN_HAS_LLD)
  add_link_options("$<$<LINK_LANGUAGE:CXX>:${lld_flags}>")
endif()
add_link_options(LINKER:--gc-sections LINKER:--as-needed)
