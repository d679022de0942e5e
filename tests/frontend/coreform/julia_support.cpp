#include "tests/frontend/coreform/julia_support.h"

namespace deckfn::testing {

Deck julia_deck(const std::string& program, const std::string& return_type) {
  std::string escaped;
  for (const char c : program) {
    if (c == '\n' || c == '"' || c == '\\') escaped += '\\';
    escaped += c == '\n' ? 'n' : c;
  }
  return Deck::of_text("functions: [{label: 'load', custom_julia: {return_type: '" + return_type +
                           "', julia_function: {function_name: 'f', function_body: \"" + escaped + "\"}}}]",
                       "deck.iga");
}

Kernel julia_kernel(const std::string& program, const std::string& outputs) {
  return julia_deck(program).compile("load", "x[], y[], z[], t[]", outputs);
}

Numbers run_julia(const std::string& program, double time) {
  return julia_kernel(program).at({2, 3, -0.5, time});
}

Numbers run_body(const std::string& body, double time) {
  return run_julia("function f(p, t) x, y, z = p\n" + body + "\nend", time);
}

std::string julia_error(const std::string& program) {
  return error_of([&] { static_cast<void>(run_julia(program)); });
}

std::string body_error(const std::string& body) {
  return error_of([&] { static_cast<void>(run_body(body)); });
}

}  // namespace deckfn::testing
