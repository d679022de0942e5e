#include "frontend/fourc/variable.h"

#include <algorithm>
#include <cmath>

#include "frontend/fourc/descriptions.h"
#include "frontend/fourc/fourier.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::fourc {
namespace {

using ir::Value;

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

Value piece_at(ir::Graph& graph, const Piece& piece, Value tau, FlatPower flat,
               ir::Diagnostics& diagnostics) {
  switch (piece.type) {
    case Piece::Type::linear: return linear_at(graph, piece, tau);
    case Piece::Type::fourier: return fourier_series(piece.times, piece.values, tau);
    case Piece::Type::multifunction:
      return chosen_description(graph, piece.descriptions, segment_at(graph, piece, tau), tau, flat,
                                diagnostics);
    default: return chosen_description(graph, piece.descriptions, 0, tau, flat, diagnostics);
  }
}

/// The first time from the table's start on that wraps to before that start, if there is one.
std::optional<double> first_early_wrap(const Piece& piece) {
  if (!piece.periodic) return {};
  const double first = piece.times.front();
  const double period = piece.times.back() - first;
  if (first <= time_tolerance || period <= 0) return {};
  const double from = std::max(first, piece.periodic->start);
  const double time =
      std::fmod(from, period) < first - time_tolerance ? from : std::ceil(from / period) * period;
  return time <= piece.periodic->end ? std::optional(time) : std::nullopt;
}

std::string out_of_range_message(std::span<const Piece> pieces) {
  constexpr std::size_t most_shown = 4;
  std::vector<std::string> ranges;
  for (const Piece& piece : pieces.first(std::min(pieces.size(), most_shown))) {
    if (piece.times.empty()) continue;
    ranges.push_back(fmt::format("{} to {}", piece.times.front(), piece.times.back()));
    if (piece.periodic)
      ranges.back() += fmt::format(" (periodic from {} to {})", piece.periodic->start, piece.periodic->end);
  }
  if (pieces.size() > most_shown) ranges.emplace_back("...");
  return fmt::format("the variable {} covers only the times {}", ir::quote(pieces[0].name->text),
                     ir::join(ranges));
}

}  // namespace

Variable lower_variable(ir::Graph& graph, std::span<const Piece> pieces, Value t, FlatPower flat,
                        ir::Diagnostics& diagnostics) {
  const Tree& name = *pieces[0].name;
  std::optional<Variable> sofar;
  for (const Piece& piece : pieces) {
    diagnostics.attempt([&] {
      if (piece.name->text == name.text) return;
      ir::fail(piece.name->span, "the pieces of VARIABLE {} need one NAME, but have {} and {}", piece.id,
               ir::quote(name.text), ir::quote(piece.name->text));
    });
    const Value tau = local_time(piece, t);
    const bool unbounded =
        piece.type == Piece::Type::expression || (piece.type == Piece::Type::fourier && pieces.size() == 1);
    const Value covers = unbounded ? Value(1) : within(tau, piece.times.front(), piece.times.back());
    const Value own = piece_at(graph, piece, tau, flat, diagnostics);
    // The first piece that covers t wins.
    sofar = sofar ? Variable{select(sofar->covered, sofar->value, own), sofar->covered || covers}
                  : Variable{own, covers};
  }
  const Piece& first = pieces[0];
  if (const auto time =
          pieces.size() == 1 && first.type != Piece::Type::fourier ? first_early_wrap(first) : std::nullopt) {
    diagnostics.warn(name.span,
                     "4C wraps the time of {} without subtracting its first time, so t = {} wraps to before "
                     "{} and stops the run; let the table start at 0",
                     ir::quote(name.text), *time, first.times.front());
  }
  return *sofar;
}

void RangeChecks::add(std::span<const Piece> pieces, Value covered) {
  if (covered.constant() == 1.0) return;
  const Piece& first = pieces[0];
  if (pieces.size() > 1 || first.periodic) return require({pieces, covered});
  if (!starts_last_ || first.times.front() > starts_last_->pieces[0].times.front())
    starts_last_ = Range{pieces, covered};
  if (!ends_first_ || first.times.back() < ends_first_->pieces[0].times.back())
    ends_first_ = Range{pieces, covered};
}

void RangeChecks::finish() {
  for (const auto& range : {starts_last_, ends_first_}) {
    if (range) require(*range);
  }
}

void RangeChecks::require(const Range& range) {
  if (!required_.insert(range.covered.in(function_.graph)).second) return;
  const std::string message = out_of_range_message(range.pieces);
  const ir::Span& place = range.pieces[0].name->span;
  // A time that is within the table may wrap out of it, and then the message alone would puzzle.
  const auto wraps = std::ranges::find_if(range.pieces, [](const Piece& piece) {
    return piece.periodic && (piece.times.front() != 0 || piece.periodic->start < 0);
  });
  if (wraps != range.pieces.end()) {
    function_.require(
        range.covered || !within(t_, wraps->periodic->start, wraps->periodic->end),
        fmt::format("{}, and t wraps to {{t mod {}}}", message, wraps->times.back() - wraps->times.front()),
        place);
  }
  function_.require(range.covered, message, place);
}

}  // namespace deckfn::frontend::fourc
