#pragma once

#include <cstdint>

#if !defined(__x86_64__) && !defined(__aarch64__)
#error "deckfn does not know this processor's floating-point modes"
#endif

/// The default floating-point modes: no traps, round to nearest, no flush-to-zero. Reading the modes is
/// cheap and writing them is not, so they are written only when the host's differ.
namespace deckfn::runtime {

#if defined(__x86_64__)

/// The x87 control word above MXCSR. Kernels use only SSE, but libm and users' libraries may use either.
inline constexpr std::uint64_t default_modes = 0x037F'0000'1F80;
/// All but MXCSR's sticky flags.
inline constexpr std::uint64_t mode_bits = 0x0F3F'0000'FFC0;

inline std::uint64_t read_modes() {
  std::uint32_t sse = 0;
  std::uint16_t x87 = 0;
  asm volatile("stmxcsr %0\n\tfnstcw %1" : "=m"(sse), "=m"(x87));
  return (std::uint64_t{x87} << 32) | sse;
}

/// An x87 flag that is set would trap as soon as it was unmasked, so it is cleared first.
inline void write_modes(std::uint64_t modes) {
  const auto sse = static_cast<std::uint32_t>(modes);
  const auto x87 = static_cast<std::uint16_t>(modes >> 32);
  std::uint16_t status = 0;
  asm volatile("fnstsw %0" : "=a"(status));
  if ((status & ~x87 & 0x3F) != 0) asm volatile("fnclex");
  asm volatile("ldmxcsr %0\n\tfldcw %1" : : "m"(sse), "m"(x87) : "memory");
}

#else

inline constexpr std::uint64_t default_modes = 0;
inline constexpr std::uint64_t mode_bits = ~std::uint64_t{0};

inline std::uint64_t read_modes() {
  std::uint64_t modes = 0;
  asm volatile("mrs %0, fpcr" : "=r"(modes));
  return modes;
}

inline void write_modes(std::uint64_t modes) { asm volatile("msr fpcr, %0" : : "r"(modes) : "memory"); }

#endif

inline bool are_default(std::uint64_t modes) { return ((modes ^ default_modes) & mode_bits) == 0; }

inline std::uint64_t enter_default_modes() {
  const std::uint64_t saved = read_modes();
  if (!are_default(saved)) write_modes(default_modes);
  return saved;
}

inline void leave_default_modes(std::uint64_t saved) {
  if (!are_default(saved)) write_modes(saved);
}

class DefaultModes {
 public:
  DefaultModes() : saved_(enter_default_modes()) {}
  DefaultModes(const DefaultModes&) = delete;
  DefaultModes& operator=(const DefaultModes&) = delete;
  ~DefaultModes() { leave_default_modes(saved_); }

 private:
  std::uint64_t saved_;
};

}  // namespace deckfn::runtime
