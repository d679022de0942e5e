#pragma once

#include "ir/diagnostic.h"
#include "ir/function.h"

/// What must hold whatever the input. A breach is a std::logic_error.
namespace deckfn::fuzz {

/// The error blames the input and says something, briefly.
void check_refusal(const ir::Error& error);

/// The function's text parses back to the same text and values, and neither optimising nor differentiating
/// it changes a value.
void check_function(const ir::Function& function);

}  // namespace deckfn::fuzz
