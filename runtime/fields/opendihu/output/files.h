#pragma once

#include <string>
#include <string_view>

namespace deckfn::opendihu {

/// Writes `bytes` from `offset` on, and ends the file there. Missing folders are made.
void write_output(const std::string& path, std::string_view bytes, std::size_t offset = 0);

/// Always with a point or an exponent, and with Python's words for what is not finite.
[[nodiscard]] std::string json_real(double value);

}  // namespace deckfn::opendihu
