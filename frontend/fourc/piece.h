#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "frontend/shared/tree.h"

namespace deckfn::frontend::fourc {

/// One VARIABLE line, checked. It points into the item that it was read from.
struct Piece {
  enum class Type : std::uint8_t { expression, linear, fourier, multifunction };

  /// The times between which the variable wraps.
  struct Window {
    double start = 0;
    double end = 0;
  };

  long long id = 0;
  const Tree* name = nullptr;
  Type type = Type::expression;
  std::vector<double> times;
  std::vector<double> values;
  std::vector<const Tree*> descriptions;
  std::optional<Window> periodic;
};

/// Throws every fault of the item, but those in its expressions.
[[nodiscard]] Piece read_piece(const Tree& item);

}  // namespace deckfn::frontend::fourc
