#pragma once

#include <array>
#include <cstddef>

#include "frontend/truchas/schema.h"
#include "ir/support/source.h"

namespace deckfn::frontend::truchas {

/// The elements of a variable that a designator's values go to, in order.
class Section {
 public:
  /// `subscripts` is all that stands between the name and the `=`, and is empty for the whole variable.
  Section(const Variable& variable, const ir::Span& subscripts);

  [[nodiscard]] std::size_t size() const { return static_cast<std::size_t>(counts_[0] * counts_[1]); }
  /// The place in storage order of the element that takes value number `position`.
  [[nodiscard]] std::size_t element(std::size_t position) const {
    const auto k = static_cast<std::ptrdiff_t>(position);
    return static_cast<std::size_t>(first_ + (k % counts_[0] * strides_[0]) + (k / counts_[0] * strides_[1]));
  }

 private:
  std::ptrdiff_t first_ = 0;
  std::array<std::ptrdiff_t, 2> counts_ = {1, 1};
  std::array<std::ptrdiff_t, 2> strides_ = {1, 1};
};

}  // namespace deckfn::frontend::truchas
