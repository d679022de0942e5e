#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

/// The contract between generated code and the runtime. It needs neither LLVM nor any object file of codegen.
namespace deckfn::codegen {

/// The instruction sets that kernels are made for. Each runs on the CPUs of the later ones.
enum class Isa : std::uint8_t { baseline, avx2, avx512 };

inline constexpr std::array<std::string_view, 3> isa_names = {"baseline", "avx2", "avx512"};

[[nodiscard]] inline std::string_view name_of(Isa isa) { return isa_names[static_cast<std::size_t>(isa)]; }

[[nodiscard]] inline Isa host_isa() {
#if defined(__x86_64__)
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return Isa::baseline;
  const bool has_avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                          __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw");
  return has_avx512 ? Isa::avx512 : Isa::avx2;
#else
  return Isa::baseline;
#endif
}

/// Also takes `native` for this CPU's best, and `sse2` for the baseline.
[[nodiscard]] inline std::optional<Isa> isa_named(std::string_view name) {
  if (name == "native") return host_isa();
  if (name == "sse2") return Isa::baseline;
  for (std::size_t i = 0; i < isa_names.size(); ++i) {
    if (isa_names[i] == name) return static_cast<Isa>(i);
  }
  return std::nullopt;
}

/// One of a graph's externals, ready to call. A kernel's context is an array of these, in the graph's order.
struct BoundExternal {
  /// Argument a of point i is arguments[a * stride + i], and the results lie likewise. It must not throw.
  void (*call)(const void* state, std::size_t count, const double* arguments, double* results,
               std::size_t stride);
  const void* state;
};

struct BatchOutcome {
  /// 0, or one more than the number of the first check that fails at `point`.
  std::uint32_t failed_check;
  /// How many points just before `point` were in its pass of the loop, and so have no results stored.
  std::uint32_t lane;
  /// The lowest failing point.
  std::size_t point;
};

/// `inputs` and `outputs` are arrays of deckfn_input and deckfn_output. `count` is at least 1.
using BatchEntry = BatchOutcome (*)(const void* context, std::size_t count, const void* inputs,
                                    const void* outputs);

/// Returns 0, or `point_failed` if a check fails.
using PointEntry = int (*)(const void* context, const double* inputs, double* outputs);

inline constexpr int point_failed = 4;

}  // namespace deckfn::codegen
