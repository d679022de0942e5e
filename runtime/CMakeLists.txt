deckfn_library(deckfn_core OBJECT FOLDERS core USES deckfn_core_headers deckfn_kernel_abi_headers deckfn_ir)
target_include_directories(deckfn_core PUBLIC include)
target_compile_definitions(deckfn_core PRIVATE DECKFN_VERSION_STRING="${PROJECT_VERSION}")
# perf follows frame pointers from the JIT's code, and would else miss the solver's function that calls it.
target_compile_options(deckfn_core PRIVATE -fno-omit-frame-pointer)
# Skylake decodes a jump that crosses a 32-byte line anew each time, which shows in a call for one point.
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-Wa,-mbranches-within-32B-boundaries DECKFN_ALIGNS_BRANCHES)
target_compile_options(deckfn_core PRIVATE $<$<BOOL:${DECKFN_ALIGNS_BRANCHES}>:-Wa$<COMMA>-mbranches-within-32B-boundaries>)

deckfn_library(deckfn_image OBJECT FOLDERS image USES deckfn_image_headers deckfn_core)
find_path(DECKFN_XXHASH_DIR xxhash.h REQUIRED)
target_include_directories(deckfn_image SYSTEM PRIVATE ${DECKFN_XXHASH_DIR})

deckfn_library(deckfn_fields OBJECT FOLDERS fields USES deckfn_fields_headers deckfn_core)
deckfn_library(deckfn_stepping OBJECT FOLDERS fields/opendihu fields/opendihu/output USES deckfn_fields)

set(exports_map ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
# nodelete: the JIT's session lasts as long as the process. Symbolic: a process may have both libraries.
set(library_options LINKER:--version-script=${exports_map} LINKER:-z,nodelete LINKER:-Bsymbolic-functions)
deckfn_sources(compiler_sources compiler)
add_library(deckfn SHARED ${compiler_sources})
add_library(deckfn::deckfn ALIAS deckfn)
target_link_libraries(deckfn PRIVATE deckfn_compiler_headers deckfn_core deckfn_image deckfn_fields deckfn_stepping
                                     deckfn_frontend deckfn_llvm deckfn_source deckfn_tape)
target_include_directories(deckfn PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                                         $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
# The build id is part of the cache's keys. compiler/no_destructors.cpp has the wrapper.
target_link_options(deckfn PRIVATE ${library_options} LINKER:--build-id LINKER:--wrap=__cxa_atexit)
set_target_properties(deckfn PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0 LINK_DEPENDS ${exports_map})

foreach(folder image/loader fields/cpython fields/exodus bindings/fortran bindings/python)
  add_subdirectory(${folder})
endforeach()
