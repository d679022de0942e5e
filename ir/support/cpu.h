#pragma once

#include <cstdint>

/// The one reading of the CPU. The library and the symbols of an emitted file run the same instructions, so
/// they always choose the same code.
namespace deckfn::ir {

/// A set of features. On x86-64: cpuid 7's EBX, below bits of cpuid 1's ECX and the low byte of XCR0.
using CpuFeatures = std::uint64_t;

/// AVX2; AVX, OSXSAVE and FMA; and a system that saves the 256-bit registers.
inline constexpr CpuFeatures x86_avx2 = 0x1800'1006'0000'0020;
/// Those; AVX-512 VL, BW, DQ and F; and a system that saves the 512-bit registers.
inline constexpr CpuFeatures x86_avx512 = x86_avx2 | 0x0000'00E0'C003'0000;

/// Leaves the features in rax, and changes rbx, rcx, rdx and rsi. It is slow in a virtual machine.
#define DECKFN_READ_X86_FEATURES                                                                      \
  "xor %eax, %eax; cpuid; cmp $7, %eax; mov $0, %eax; jb 1f;"                                         \
  "mov $1, %eax; cpuid; and $0x18001000, %ecx; mov %ecx, %esi; xor %eax, %eax; bt $27, %ecx; jnc 1f;" \
  "xor %ecx, %ecx; xgetbv; movzbl %al, %eax; or %eax, %esi; shl $32, %rsi;"                           \
  "mov $7, %eax; cpuid; lea (%rsi,%rbx), %rax; 1:"

#if defined(__x86_64__)
inline constexpr bool is_x86 = true;

[[gnu::naked, gnu::noinline]] inline CpuFeatures read_cpu_features() {
  asm("push %rbx;" DECKFN_READ_X86_FEATURES "pop %rbx; ret");
}
#else
inline constexpr bool is_x86 = false;

inline CpuFeatures read_cpu_features() { return 0; }
#endif

[[nodiscard]] inline bool cpu_has(CpuFeatures wanted) {
  static const CpuFeatures found = read_cpu_features();
  return (found & wanted) == wanted;
}

}  // namespace deckfn::ir
