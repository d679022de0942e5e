#pragma once

#include <string>

namespace deckfn::cpython {

/// Makes one CPython's symbols global, as extension modules such as NumPy's expect them: those of the
/// process's own if it has one, since two do not survive each other. Returns the path of the program that
/// goes with it.
[[nodiscard]] std::string provide_libpython();

}  // namespace deckfn::cpython
