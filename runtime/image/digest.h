#pragma once

#include <span>
#include <string>
#include <string_view>

namespace deckfn::runtime::image {

inline constexpr std::size_t digest_size = 16;

/// The XXH3-128 hash of the parts laid end to end, highest byte first. It shows damage, not forgery.
[[nodiscard]] std::string digest(std::span<const std::string_view> parts);

/// The bytes that hold plain values.
template <class T>
[[nodiscard]] std::string_view bytes_of(const T* values, std::size_t count = 1) {
  return {reinterpret_cast<const char*>(values), count * sizeof(T)};
}

}  // namespace deckfn::runtime::image
