deckfn_test(limits)
if(CMAKE_CXX_FLAGS MATCHES -fsanitize=)
  target_compile_definitions(limits_test PRIVATE DECKFN_SANITIZED)
endif()
