#include "tools/plot/png.h"

#include <zlib.h>

#include <new>

#include "ir/support/escaping.h"

namespace deckfn::plot {
namespace {

const Bytef* zlib_bytes(std::string_view bytes) { return reinterpret_cast<const Bytef*>(bytes.data()); }

std::string big_endian(std::size_t number) {
  return {static_cast<char>(number >> 24), static_cast<char>(number >> 16), static_cast<char>(number >> 8),
          static_cast<char>(number)};
}

std::string png_chunk(const char* type, const std::string& data) {
  const std::string body = type + data;
  return big_endian(data.size()) + body + big_endian(crc32_z(0, zlib_bytes(body), body.size()));
}

std::string deflated(std::string_view bytes) {
  uLongf size = compressBound(bytes.size());
  std::string packed(size, '\0');
  if (compress(reinterpret_cast<Bytef*>(packed.data()), &size, zlib_bytes(bytes), bytes.size()) != Z_OK)
    throw std::bad_alloc();
  packed.resize(size);
  return packed;
}

}  // namespace

std::string png_uri(std::string_view pixels, std::size_t width, std::span<const Colour> palette) {
  constexpr char depth = 8;
  constexpr char indexed_colour = 3;
  constexpr char unfiltered = 0;
  std::string colours;
  for (const Colour& colour : palette) colours.append(colour.begin(), colour.end());
  std::string rows;
  for (std::size_t at = 0; at < pixels.size(); at += width)
    rows.append(1, unfiltered).append(pixels, at, width);
  const std::string header =
      big_endian(width) + big_endian(pixels.size() / width) + std::string{depth, indexed_colour, 0, 0, 0};
  return "data:image/png;base64," +
         ir::base64("\x89PNG\r\n\x1A\n" + png_chunk("IHDR", header) + png_chunk("PLTE", colours) +
                    png_chunk("IDAT", deflated(rows)) + png_chunk("IEND", ""));
}

}  // namespace deckfn::plot
