#include "ir/support/check_message.h"

#include <fmt/core.h>

#include <cmath>

#include "ir/support/spelling.h"

namespace deckfn::ir {

std::string with_remainder(std::string message, std::string_view name, double value) {
  const std::string opening = fmt::format("{{{} mod ", name);
  const std::size_t begin = message.find(opening);
  const std::size_t end = message.find('}', begin);
  if (end == std::string::npos) return message;
  const std::size_t number = begin + opening.size();
  const auto period = parse_real(std::string_view(message).substr(number, end - number));
  if (!period) return message;
  // 0.3 is a whole number of periods of 0.1.
  const double remainder = std::fmod(value, *period);
  const bool is_whole = *period - remainder < 1e-13 * *period;
  return message.replace(begin, end + 1 - begin, fmt::format("{:.12g}", is_whole ? 0 : remainder));
}

}  // namespace deckfn::ir
