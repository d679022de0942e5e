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
/// All but the sticky flags.
inline constexpr std::uint64_t mode_bits = 0x0F3F'0000'FFC0;
/// What even quiet arithmetic obeys.
inline constexpr std::uint32_t flush_bits = 0x8040;
inline constexpr std::uint32_t flag_bits = 0x3F;

/// MXCSR: the modes and flags of a kernel's own instructions.
[[gnu::always_inline]] inline std::uint32_t read_vector_state() {
  std::uint32_t state;
  asm volatile("stmxcsr %0" : "=m"(state));
  return state;
}

[[gnu::always_inline]] inline void write_vector_state(std::uint32_t state) {
  asm volatile("ldmxcsr %0" : : "m"(state) : "memory");
}

[[gnu::always_inline]] inline std::uint64_t read_modes() {
  std::uint16_t x87;
  asm volatile("fnstcw %0" : "=m"(x87));
  return (std::uint64_t{x87} << 32) | read_vector_state();
}

/// An x87 flag that is set would trap as soon as it was unmasked, so it is cleared first.
[[gnu::always_inline]] inline void write_modes(std::uint64_t modes) {
  const auto sse = static_cast<std::uint32_t>(modes);
  const auto x87 = static_cast<std::uint16_t>(modes >> 32);
  std::uint16_t status = 0;
  asm volatile("fnstsw %0" : "=a"(status));
  if ((status & ~x87 & 0x3F) != 0) asm volatile("fnclex");
  asm volatile("ldmxcsr %0\n\tfldcw %1" : : "m"(sse), "m"(x87) : "memory");
}

#else

inline constexpr std::uint64_t default_modes = 0;
/// FPCR, with FPSR's five IEEE flags in bits that FPCR leaves unused.
inline constexpr unsigned flag_shift = 3;
inline constexpr std::uint32_t flag_bits = 0x1F << flag_shift;
inline constexpr std::uint64_t mode_bits = ~std::uint64_t{flag_bits};
inline constexpr std::uint32_t flush_bits = 1 << 24;

[[gnu::always_inline]] inline std::uint64_t read_modes() {
  std::uint64_t modes = 0;
  std::uint64_t status = 0;
  asm volatile("mrs %0, fpcr\n\tmrs %1, fpsr" : "=r"(modes), "=r"(status));
  return modes | ((status << flag_shift) & flag_bits);
}

/// Each register is written only if it changes, since a write may stall the core.
[[gnu::always_inline]] inline void write_modes(std::uint64_t modes) {
  const std::uint64_t changed = read_modes() ^ modes;
  if ((changed & mode_bits) != 0) asm volatile("msr fpcr, %0" : : "r"(modes & mode_bits) : "memory");
  if ((changed & flag_bits) == 0) return;
  std::uint64_t status = 0;
  asm volatile("mrs %0, fpsr" : "=r"(status));
  asm volatile("msr fpsr, %0" : : "r"(status ^ ((changed & flag_bits) >> flag_shift)) : "memory");
}

[[gnu::always_inline]] inline std::uint32_t read_vector_state() {
  return static_cast<std::uint32_t>(read_modes());
}
[[gnu::always_inline]] inline void write_vector_state(std::uint32_t state) { write_modes(state); }

#endif

[[gnu::always_inline]] inline bool are_default(std::uint64_t modes) {
  return ((modes ^ default_modes) & mode_bits) == 0;
}

/// The flags stay, since an instruction that sets one that was clear is very slow.
[[gnu::always_inline]] inline std::uint64_t enter_default_modes() {
  const std::uint64_t saved = read_modes();
  if (!are_default(saved)) write_modes(default_modes | (saved & flag_bits));
  return saved;
}

[[gnu::always_inline]] inline void leave_default_modes(std::uint64_t saved) {
  if (!are_default(saved)) write_modes(saved);
}

/// It gives the host's modes back even if outside code has changed them meanwhile.
class DefaultModes {
 public:
  DefaultModes() : saved_(enter_default_modes()) {}
  DefaultModes(const DefaultModes&) = delete;
  DefaultModes& operator=(const DefaultModes&) = delete;
  ~DefaultModes() {
    if (((read_modes() ^ saved_) & mode_bits) != 0) write_modes(saved_);
  }

 private:
  std::uint64_t saved_;
};

/// The default modes around a kernel. It puts the sticky flags back too.
class KeptFlags {
 public:
  [[gnu::always_inline]] KeptFlags() : saved_(enter_default_modes()) {}
  KeptFlags(const KeptFlags&) = delete;
  KeptFlags& operator=(const KeptFlags&) = delete;
  [[gnu::always_inline]] ~KeptFlags() {
    are_default(saved_) ? write_vector_state(static_cast<std::uint32_t>(saved_)) : write_modes(saved_);
  }

 private:
  std::uint64_t saved_;
};

}  // namespace deckfn::runtime
