#pragma once

#include <cstdint>
#include <functional>

#include "ir/function.h"

namespace deckfn::ir {

/// Whether the maths functions use fused multiply-adds. Their last bit depends on this and nothing else.
enum class Arithmetic : std::uint8_t { fused, unfused };

[[nodiscard]] Arithmetic host_arithmetic();

/// That of whatever must be known while a deck is read: a loop's bound, or a table of coefficients. It is
/// fixed, so that a deck gives the same graph on every machine.
inline constexpr Arithmetic reading_arithmetic = Arithmetic::fused;

/// The value of an arithmetic, test or maths operation on constants.
[[nodiscard]] double fold(Op op, const std::array<double, 3>& operands, Arithmetic arithmetic);

/// The value of a node whose operands are all constants.
[[nodiscard]] double fold(const Graph& graph, const Node& node, Arithmetic arithmetic);

struct Evaluation {
  std::vector<double> outputs;
  /// The first check that does not hold.
  std::optional<std::size_t> failed_check;
};

using ExternalCaller = std::function<std::vector<double>(const External&, std::span<const double> arguments)>;

/// The reference meaning of a function at one point. A kernel of the same graph gives the same bits.
[[nodiscard]] Evaluation interpret(const Function& function, std::span<const double> inputs,
                                   Arithmetic arithmetic = host_arithmetic(),
                                   const ExternalCaller& call = {});

}  // namespace deckfn::ir
