#include "frontend/fourc/variable.h"

#include <cmath>
#include <numbers>

#include "frontend/fourc/expression.h"
#include "ir/diagnostic.h"
#include "ir/math/scalar.h"
#include "ir/math/trigonometric.h"
#include "ir/spelling.h"

namespace deckfn::frontend::fourc {
namespace {

using ir::Value;

/// 4C's absolute tolerance on times.
constexpr double time_tolerance = 1e-14;

Value within(Value t, double from, double to) {
  return from - time_tolerance <= t && t <= to + time_tolerance;
}

/// The first time is not subtracted before wrapping: that is how 4C does it.
Value local_time(const Piece& piece, Value t) {
  if (!piece.periodic) return t;
  const Value wrapped = fmod(t + time_tolerance, piece.times.back() - piece.times.front()) - time_tolerance;
  return select(within(t, piece.periodic->start, piece.periodic->end), wrapped, t);
}

/// Counts from 0. A knot, and anything up to the tolerance past it, belongs to the segment on its left.
Value segment_at(ir::Graph& graph, const Piece& piece, Value tau) {
  return count_below(graph, {piece.times.begin() + 1, piece.times.end() - 1}, tau - time_tolerance);
}

Value description_at(ir::Function& function, const Tree& description, Value tau) {
  Scope scope = Scope::closed(function, "a DESCRIPTION may use no name but 't'");
  scope.define("t", tau);
  return lower_expression(description, scope);
}

Value linear_at(ir::Graph& graph, const Piece& piece, Value tau) {
  const auto& times = piece.times;
  const auto& values = piece.values;
  ir::Table slopes;
  for (std::size_t i = 1; i < times.size(); ++i) {
    slopes.push_back(times[i] == times[i - 1] ? 0 : (values[i] - values[i - 1]) / (times[i] - times[i - 1]));
  }
  const Value segment = segment_at(graph, piece, tau);
  const Value start = lookup(graph, {times.begin(), times.end() - 1}, segment);
  return lookup(graph, {values.begin(), values.end() - 1}, segment) +
         lookup(graph, slopes, segment) * (tau - start);
}

Value multifunction_at(ir::Function& function, const Piece& piece, Value tau) {
  const Value segment = segment_at(function.graph, piece, tau);
  Value value = description_at(function, *piece.descriptions[0], tau);
  for (std::size_t i = 1; i < piece.descriptions.size(); ++i) {
    value = select(equal(segment, static_cast<double>(i)),
                   description_at(function, *piece.descriptions[i], tau), value);
  }
  return value;
}

/// A sum of cosines and sines, which unlike 4C's quotient form is smooth at the nodes.
Value fourier_at(const Piece& piece, Value tau) {
  const std::size_t count = piece.times.size();
  const auto n = static_cast<double>(count);
  const double origin = piece.times[0];
  const double length = n * (piece.times[1] - origin);
  double total = 0;
  for (const double value : piece.values) total += value;

  // deckfn's own sin and cos, so that the coefficients are the same on every machine.
  ir::math::Scalar machine(false);
  Value sum = total / n;
  for (std::size_t m = 1; 2 * m <= count; ++m) {
    const double frequency = 2 * std::numbers::pi * static_cast<double>(m) / length;
    double cosines = 0;
    double sines = 0;
    for (std::size_t k = 0; k < count; ++k) {
      cosines += piece.values[k] * ir::math::cos(machine, frequency * (piece.times[k] - origin));
      sines += piece.values[k] * ir::math::sin(machine, frequency * (piece.times[k] - origin));
    }
    const double weight = (2 * m == count ? 1 : 2) / n;
    const Value phase = frequency * (tau - origin);
    sum = sum + (weight * cosines * cos(phase) + weight * sines * sin(phase));
  }
  return sum;
}

Value piece_at(ir::Function& function, const Piece& piece, Value tau) {
  switch (piece.type) {
    case Piece::Type::linear: return linear_at(function.graph, piece, tau);
    case Piece::Type::fourier: return fourier_at(piece, tau);
    case Piece::Type::multifunction: return multifunction_at(function, piece, tau);
    default: return description_at(function, *piece.descriptions[0], tau);
  }
}

std::string coverage_of(std::span<const Piece> pieces) {
  constexpr std::size_t most_shown = 4;
  std::vector<std::string> ranges;
  for (const Piece& piece : pieces.first(std::min(pieces.size(), most_shown))) {
    if (piece.times.empty()) continue;
    ranges.push_back(fmt::format("{} to {}", piece.times.front(), piece.times.back()));
    if (piece.periodic)
      ranges.back() += fmt::format(" (periodic from {} to {})", piece.periodic->start, piece.periodic->end);
  }
  if (pieces.size() > most_shown) ranges.emplace_back("...");
  return ir::join(ranges);
}

}  // namespace

Value lower_variable(ir::Function& function, std::span<const Piece> pieces, Value t) {
  const Tree& name = *pieces[0].name;
  for (const Piece& piece : pieces) {
    if (piece.name->text != name.text) {
      ir::fail(piece.name->span, "the pieces of VARIABLE {} need one NAME, but have {} and {}", piece.id,
               ir::quote(name.text), ir::quote(piece.name->text));
    }
  }
  // Backwards, so that the first piece that covers t wins.
  std::optional<Value> value;
  Value covered = 0;
  for (std::size_t i = pieces.size(); i-- > 0;) {
    const Piece& piece = pieces[i];
    const Value tau = local_time(piece, t);
    const bool unbounded =
        piece.type == Piece::Type::expression || (piece.type == Piece::Type::fourier && pieces.size() == 1);
    const Value covers = unbounded ? Value(1) : within(tau, piece.times.front(), piece.times.back());
    const Value own = piece_at(function, piece, tau);
    value = value ? select(covers, own, *value) : own;
    covered = covers || covered;
  }
  function.require(
      covered,
      fmt::format("the variable {} covers only the times {}", ir::quote(name.text), coverage_of(pieces)),
      name.span);
  return value.value_or(0);
}

}  // namespace deckfn::frontend::fourc
