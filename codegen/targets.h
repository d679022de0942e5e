#pragma once

#include <elf.h>

#include <algorithm>
#include <array>
#include <span>
#include <string_view>

#include "ir/interpreter.h"
#include "ir/support/cpu.h"

/// The one table of what kernels are made for. Other code asks a target for an ability, never for its name.
namespace deckfn::codegen {

enum Ability : unsigned {
  fused_multiply_add = 1 << 0,
  /// floor, ceil, trunc and round are an instruction each.
  rounding = 1 << 1,
  /// Masked loads and stores, and shuffles across a whole vector.
  masks_and_shuffles = 1 << 2,
  /// AVX-512's instructions on exponents, ranges and classes, and its permutes of doubles.
  x86_exponents = 1 << 3,
  /// Code must clear the vectors' upper halves before it calls libm or returns.
  x86_upper_halves = 1 << 4,
  /// An instruction can name its rounding, and neither trap nor set a flag.
  x86_quiet_arithmetic = 1 << 5,
  /// NEON's loads and stores of interleaved arrays, and its look-up of bytes in four registers.
  arm_structures = 1 << 6,
  /// With so few registers, LLVM's scheduler would run a pass's vectors one after another to save some. Their
  /// alternating order is faster, spills and all.
  written_order = 1 << 7,
};

/// What the targets of one kind of processor share.
struct Architecture {
  const char* name;
  const char* triple;
  /// LLVM's name of its plainest CPU.
  const char* cpu;
  Elf64_Half elf_machine;
};

inline constexpr Architecture x86_64{"x86-64", "x86_64-pc-linux-gnu", "x86-64", EM_X86_64};
inline constexpr Architecture aarch64{"AArch64", "aarch64-unknown-linux-gnu", "generic", EM_AARCH64};
inline constexpr const Architecture* host_architecture = ir::is_x86 ? &x86_64 : &aarch64;

struct Target {
  /// Users and emitted files know it by this.
  const char* name;
  const Architecture* architecture;
  /// LLVM's words for exactly what `needs` tests, so that code never depends on the CPU that made it.
  const char* features;
  ir::CpuFeatures needs;
  /// Chooses among instructions, never their results.
  const char* tuning;
  /// The doubles in a vector.
  unsigned width;
  /// The entries of the largest table that is read from registers.
  unsigned permuted_entries;
  unsigned abilities;

  [[nodiscard]] constexpr bool can(Ability ability) const { return (abilities & ability) != 0; }
  [[nodiscard]] bool runs_here() const { return architecture == host_architecture && ir::cpu_has(needs); }
  [[nodiscard]] constexpr ir::Arithmetic arithmetic() const {
    return can(fused_multiply_add) ? ir::Arithmetic::fused : ir::Arithmetic::unfused;
  }
};

inline constexpr unsigned avx2_abilities =
    fused_multiply_add | rounding | masks_and_shuffles | x86_upper_halves;

inline constexpr auto all_targets = std::to_array<Target>({
    {"baseline", &x86_64, "", 0, "generic", 2, 0, 0},
    {"avx2", &x86_64, "+avx2,+fma", ir::x86_avx2, "skylake", 4, 16, avx2_abilities | written_order},
    {"avx512", &x86_64, "+avx2,+fma,+avx512f,+avx512dq,+avx512vl,+avx512bw", ir::x86_avx512, "skylake-avx512",
     8, 32, avx2_abilities | x86_exponents | x86_quiet_arithmetic},
    {"neon", &aarch64, "+neon", 0, "neoverse-v2", 2, 8, fused_multiply_add | rounding | arm_structures},
});

/// Those of this machine's architecture. Each runs on the CPUs of the later ones.
inline constexpr std::span<const Target> targets =
    ir::is_x86 ? std::span(all_targets).first(3) : std::span(all_targets).last(1);

/// The best that this CPU runs.
[[nodiscard]] inline const Target& host_target() {
  return *std::find_if(targets.rbegin(), targets.rend(), [](const Target& each) { return each.runs_here(); });
}

/// Of any architecture. `native` is this CPU's best, `baseline` the plainest of its architecture, and `sse2`
/// that of x86-64. Null if there is none.
[[nodiscard]] inline const Target* target_named(std::string_view name) {
  if (name == "native") return &host_target();
  if (name == "baseline") return targets.data();
  const auto* found = std::ranges::find(all_targets, name == "sse2" ? "baseline" : name, &Target::name);
  return found == all_targets.end() ? nullptr : found;
}

}  // namespace deckfn::codegen
