#include "runtime/image/digest.h"

// Compiled in, so that a cluster needs no library for it.
#define XXH_INLINE_ALL
#include <xxhash.h>

namespace deckfn::runtime::image {

std::string digest(std::span<const std::string_view> parts) {
  XXH3_state_t state{};
  XXH3_128bits_reset(&state);
  for (const std::string_view part : parts) XXH3_128bits_update(&state, part.data(), part.size());
  XXH128_canonical_t hash;
  XXH128_canonicalFromHash(&hash, XXH3_128bits_digest(&state));
  static_assert(sizeof hash == digest_size);
  return std::string(bytes_of(&hash));
}

}  // namespace deckfn::runtime::image
