set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

# Each target is one translation unit unless told otherwise: parsing the same headers again for each file
# would triple the time of a build, and of clang-tidy. So private names must differ within a target.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set(CMAKE_UNITY_BUILD ON)
endif()
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

# The folder and the interpreter must round as kernels do, whatever flags a parent project has.
add_compile_options("$<$<COMPILE_LANGUAGE:C,CXX>:-Wall;-Wextra;-ffp-contract=off;-fno-fast-math;-ffunction-sections;-fdata-sections>")
# gcc takes the sources of a unity build for headers, and warns of their private types.
add_compile_options($<$<COMPILE_LANG_AND_ID:CXX,GNU>:-Wno-subobject-linkage>)
# In `T x = ...; try { x = f(); } catch ...`, g++ 12.2 drops the first store, and x is garbage if f throws.
# This turns that pass off, as -fno-tree-dse would, but in a form that clang-tidy accepts.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  add_compile_options($<$<COMPILE_LANGUAGE:CXX>:--param=dse-max-alias-queries-per-store=0>)
endif()
if(DECKFN_WERROR)
  add_compile_options(-Werror)
endif()

# The speed that matters is in the kernels, and -O3 only lengthens the build.
string(REPLACE -O3 -O2 CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

# gdb finds the JIT's code by two private symbols, so stripping must leave those.
if(CMAKE_STRIP AND PROJECT_IS_TOP_LEVEL)
  file(GENERATE OUTPUT strip CONTENT "#!/bin/sh\nexec '${CMAKE_STRIP}' -K __jit_debug_descriptor -K __jit_debug_register_code \"$@\"\n"
       FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)
  set(CMAKE_STRIP ${PROJECT_BINARY_DIR}/strip)
endif()

find_program(DECKFN_CCACHE ccache)
if(DECKFN_CCACHE AND PROJECT_IS_TOP_LEVEL AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${DECKFN_CCACHE})
endif()

# deckfn_headers(name path...) makes the target deckfn_name_headers, through which only those files and folders
# can be included. A layer links those that it may use, so that a wrong include fails to build.
function(deckfn_headers name)
  set(view ${PROJECT_BINARY_DIR}/headers/${name})
  foreach(path ${ARGN})
    get_filename_component(folder ${view}/${path} DIRECTORY)
    file(MAKE_DIRECTORY ${folder})
    file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${path} ${view}/${path} SYMBOLIC)
  endforeach()
  add_library(deckfn_${name}_headers INTERFACE)
  target_include_directories(deckfn_${name}_headers INTERFACE ${view})
endfunction()

foreach(layer ir/support ir frontend codegen runtime/core runtime/image runtime/fields runtime/compiler runtime/bindings tools tests)
  get_filename_component(name ${layer} NAME)
  deckfn_headers(${name} ${layer})
endforeach()
deckfn_headers(kernel_abi codegen/kernel_abi.h codegen/targets.h)

# The .cpp files of the given folders, as seen from the current one.
function(deckfn_sources result)
  list(TRANSFORM ARGN APPEND /*.cpp OUTPUT_VARIABLE patterns)
  file(GLOB files CONFIGURE_DEPENDS ${patterns})
  set(${result} ${files} PARENT_SCOPE)
endfunction()

# deckfn_library(name [OBJECT] FOLDERS folder... USES target...)
function(deckfn_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "OBJECT" "" "FOLDERS;USES")
  deckfn_sources(files ${arg_FOLDERS})
  if(arg_OBJECT)
    add_library(${name} OBJECT ${files})
  else()
    add_library(${name} STATIC ${files})
  endif()
  target_link_libraries(${name} PUBLIC ${arg_USES})
endfunction()

# The names of the functions that deckfn.h declares.
function(deckfn_abi_functions result)
  set(header ${PROJECT_SOURCE_DIR}/runtime/include/deckfn.h)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${header})
  file(READ ${header} declarations)
  string(REGEX MATCHALL "DECKFN_API [^(;]*[ *\n]deckfn_[a-z0-9_]+\\(" names "${declarations}")
  list(TRANSFORM names REPLACE ".*[ *\n](deckfn_[a-z0-9_]+)\\($" "\\1")
  set(${result} ${names} PARENT_SCOPE)
endfunction()

# Adds every folder below the current one that has a CMakeLists.txt.
macro(deckfn_add_folders)
  file(GLOB folder_lists CONFIGURE_DEPENDS */CMakeLists.txt)
  foreach(folder_list ${folder_lists})
    get_filename_component(listed_folder ${folder_list} DIRECTORY)
    add_subdirectory(${listed_folder})
  endforeach()
endmacro()

# deckfn_module(name FOLDERS folder... USES target...) makes lib/deckfn/name.so, for module_symbol to load.
function(deckfn_module name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "FOLDERS;USES")
  deckfn_sources(files ${arg_FOLDERS})
  add_library(deckfn_${name}_module MODULE ${files})
  target_link_libraries(deckfn_${name}_module PRIVATE ${arg_USES})
  set_target_properties(deckfn_${name}_module PROPERTIES PREFIX "" OUTPUT_NAME ${name} INSTALL_RPATH $ORIGIN/..
                                                         LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/deckfn)
  install(TARGETS deckfn_${name}_module DESTINATION ${CMAKE_INSTALL_LIBDIR}/deckfn)
endfunction()
