#pragma once

#include <string_view>

namespace deckfn::runtime {

/// Finds `symbol` in one of deckfn's own modules, which keep netCDF and CPython out of the library's link
/// line. They lie in the folder `deckfn` beside the library, or in DECKFN_MODULE_PATH, and stay loaded.
/// `needed_for` says in the error what cannot be done without it.
[[nodiscard]] void* module_symbol(std::string_view module, const char* symbol, std::string_view needed_for);

}  // namespace deckfn::runtime
