#pragma once

#include <deckfn.h>
#include <dlfcn.h>

#include <algorithm>
#include <cstddef>

/// Sends each call of the C ABI to the libdeckfn that this module was linked with. The system would take the
/// first function of that name in the process, and that may be libdeckfn_rt's, or another release's.
namespace deckfn::python {

inline void* own_symbol(const char* name) {
  static void* const module = [] {
    // The linker keeps only a library of which something is used.
    asm volatile("" : : "r"(&deckfn_version));
    Dl_info place{};
    dladdr(reinterpret_cast<void*>(&own_symbol), &place);
    return dlopen(place.dli_fname, RTLD_NOW | RTLD_NOLOAD);
  }();
  return dlsym(module, name);
}

template <std::size_t size>
struct SymbolName {
  // NOLINTNEXTLINE(modernize-avoid-c-arrays)
  constexpr SymbolName(const char (&name)[size]) { std::ranges::copy(name, text); }

  char text[size]{};  // NOLINT(modernize-avoid-c-arrays)
};

}  // namespace deckfn::python

template <class Signature, deckfn::python::SymbolName name>
struct OwnCall;

template <class Result, class... Arguments, deckfn::python::SymbolName name>
struct OwnCall<Result(Arguments...), name> {
  static Result call(Arguments... arguments) {
    static const auto found =
        reinterpret_cast<Result (*)(Arguments...)>(deckfn::python::own_symbol(name.text));
    return found(arguments...);
  }
};

// For each function F of deckfn.h: #define F OwnCall<decltype(F), "F">::call
#include "own_calls.h"
