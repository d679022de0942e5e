if(DECKFN_BUILD_TESTS)
  enable_language(Fortran)
  # gfortran 12 takes the array descriptor that it copies itself for `select rank` to be uninitialised.
  add_compile_options("$<$<Fortran_COMPILER_ID:GNU>:-std=f2018;-Wall;-Wextra;-Wno-maybe-uninitialized>")
endif()

include(deckfnFortran.cmake)
deckfn_add_fortran(fortran deckfn::deckfn ${CMAKE_CURRENT_SOURCE_DIR}/deckfn.f90)
deckfn_add_fortran(fortran_rt deckfn::deckfn_rt ${CMAKE_CURRENT_SOURCE_DIR}/deckfn.f90)

install(FILES deckfn.f90 TYPE INCLUDE)
install(DIRECTORY deckfn_modules TYPE INCLUDE)
install(FILES deckfnFortran.cmake DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/deckfn)
