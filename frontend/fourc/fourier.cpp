#include "frontend/fourc/fourier.h"

#include <numbers>
#include <vector>

#include "ir/interpreter.h"

namespace deckfn::frontend::fourc {
namespace {

struct Phasor {
  double cos = 0;
  double sin = 0;

  Phasor operator*(const Phasor& other) const {
    return {(cos * other.cos) - (sin * other.sin), (sin * other.cos) + (cos * other.sin)};
  }
};

/// By deckfn's own sin and cos, so that the coefficients are the same on every machine.
Phasor phasor_at(double angle) {
  return {ir::fold(ir::Op::cos, {angle}, ir::reading_arithmetic),
          ir::fold(ir::Op::sin, {angle}, ir::reading_arithmetic)};
}

}  // namespace

ir::Value fourier_series(std::span<const double> times, std::span<const double> values, ir::Value tau) {
  // Turning each point's phasor is far cheaper than a sine and a cosine. A fresh start bounds its drift.
  constexpr std::size_t turns_between_starts = 32;
  const std::size_t count = times.size();
  const auto n = static_cast<double>(count);
  const double origin = times[0];
  const double length = n * (times[1] - origin);
  double total = 0;
  for (const double value : values) total += value;

  ir::Value sum = total / n;
  std::vector<Phasor> turns;
  std::vector<Phasor> phasors(count);
  for (std::size_t m = 1; 2 * m <= count; ++m) {
    const double frequency = 2 * std::numbers::pi * static_cast<double>(m) / length;
    const bool fresh = m % turns_between_starts == 1;
    Phasor amplitude;
    for (std::size_t k = 0; k < count; ++k) {
      phasors[k] = fresh ? phasor_at(frequency * (times[k] - origin)) : phasors[k] * turns[k];
      amplitude.cos += values[k] * phasors[k].cos;
      amplitude.sin += values[k] * phasors[k].sin;
    }
    if (m == 1) turns = phasors;
    const double weight = (2 * m == count ? 1 : 2) / n;
    const ir::Value phase = frequency * (tau - origin);
    sum = sum + (weight * amplitude.cos * cos(phase) + weight * amplitude.sin * sin(phase));
  }
  return sum;
}

}  // namespace deckfn::frontend::fourc
