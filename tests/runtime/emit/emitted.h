#pragma once

#include <gmock/gmock.h>

#include "tests/support/commands.h"
#include "tests/support/handles.h"

namespace deckfn::testing {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

/// FUNCT1 has components of different inputs, and is defined for t up to 2. FUNCT2 has a pole.
inline constexpr const char* sample_deck = R"(--FUNCT1
COMPONENT 0 FUNCTION x*a
COMPONENT 1 FUNCTION y*y+t
COMPONENT 2 FUNCTION x/z-y
VARIABLE 0 NAME a TYPE linearinterpolation NUMPOINTS 3 TIMES 0 1 2 VALUES 0 4 3
--FUNCT2
FUNCTION 1/x
--FUNCT3
FUNCTION sin(x)*exp(t)
)";

inline constexpr const char* faulty_deck = "--FUNCT1\nFUNCTION 2*x\n--FUNCT2\nFUNCTION 2*(x\n";

struct Emission {
  std::vector<const char*> functions = {};
  std::vector<const char*> derivatives = {};
  std::vector<const char*> cpus = {"native"};
  bool first_derivatives = false;

  /// The image's bytes.
  [[nodiscard]] std::string of(const Deck& deck) const {
    deckfn_emit_options* options = nullptr;
    ok(deckfn_emit_options_create(&options));
    const std::shared_ptr<deckfn_emit_options> options_owner(options, deckfn_emit_options_free);
    for (const char* function : functions) ok(deckfn_emit_options_add_function(options, function));
    for (const char* derivative : derivatives) ok(deckfn_emit_options_add_derivative(options, derivative));
    for (const char* cpu : cpus) ok(deckfn_emit_options_add_cpu(options, cpu));
    ok(deckfn_emit_options_set_first_derivatives(options, first_derivatives));
    deckfn_image* image = nullptr;
    ok(deckfn_emit(deck.get(), options, &image));
    const std::shared_ptr<deckfn_image> image_owner(image, deckfn_image_free);
    return {static_cast<const char*>(deckfn_image_data(image)), deckfn_image_size(image)};
  }
};

inline std::string data_file(const std::string& name) {
  return source_path("tests/runtime/emit/data/" + name);
}

}  // namespace deckfn::testing
