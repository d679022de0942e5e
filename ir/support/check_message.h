#pragma once

#include <string>
#include <string_view>

namespace deckfn::ir {

/// The message of a failed domain check at a point. `{t mod 3}` in it stands for the remainder of the input
/// t, and this fills that in for the input `name`.
[[nodiscard]] std::string with_remainder(std::string message, std::string_view name, double value);

}  // namespace deckfn::ir
