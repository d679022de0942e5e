deckfn_test(all_dialects)
if(CMAKE_CXX_FLAGS MATCHES -fsanitize=)
  target_compile_definitions(all_dialects_test PRIVATE DECKFN_SANITIZED)
endif()
