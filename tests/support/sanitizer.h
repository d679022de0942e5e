#pragma once

#include <string>
#include <string_view>

namespace deckfn::testing {

/// The shared library that a host must load first if this build has a sanitizer. Else empty.
inline constexpr std::string_view sanitizer_runtime = DECKFN_SANITIZER_RUNTIME;
inline constexpr bool is_sanitized = !sanitizer_runtime.empty();

/// Whether the tests were cross-built, and run under qemu with the programs of another architecture around
/// them.
inline constexpr bool is_emulated = DECKFN_IS_EMULATED;

/// The least that a host's thread must have. A sanitizer's frames are several times as large.
inline constexpr std::size_t small_stack_bytes = std::size_t{is_sanitized ? 1024 : 256} << 10;

/// Stands before a command that is not built with the project, but loads deckfn. Its leaks are its own.
[[nodiscard]] inline std::string foreign_host() {
  if (!is_sanitized) return {};
  return "env ASAN_OPTIONS=$ASAN_OPTIONS:detect_leaks=0 LD_PRELOAD=" + std::string(sanitizer_runtime) + " ";
}

}  // namespace deckfn::testing
