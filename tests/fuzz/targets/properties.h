#pragma once

#include "ir/function.h"
#include "ir/support/diagnostic.h"

/// What must hold whatever the input. A breach is a std::logic_error.
namespace deckfn::fuzz {

/// The error blames the input and says something, briefly.
void check_refusal(const ir::Error& error);

/// The function's text parses back to the same text and values, and neither optimising nor differentiating
/// it changes a value. If it is small, its kernel and that of a derivative give the interpreter's bits.
void check_function(const ir::Function& function);

/// The value of each input at the point where functions are compared.
[[nodiscard]] constexpr double sample_input(std::size_t input) {
  return 0.25 * static_cast<double>(input + 1);
}

/// The two have the same values there, but for rounding.
void check_agreement(const ir::Function& function, const ir::Function& other);

}  // namespace deckfn::fuzz
