#include "tools/plot/samples.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "tools/plot/limits.h"

namespace deckfn::plot {

Wide Sweep::at(double index) const {
  return from + ((Wide{to} - from) * static_cast<Wide>(index) / static_cast<Wide>(count - 1));
}

Range Sweep::range() const { return {std::min(from, to), std::max(from, to)}; }

Range Sweep::cell_range() const { return range().padded(0.5 / static_cast<Wide>(count - 1)); }

Curve::Curve(const Sweep& sweep)
    : columns_per_step_(static_cast<double>(limits::curve_columns) / static_cast<double>(sweep.count)) {}

void Curve::add(double value) { add_between({static_cast<double>(added_++), value}); }

void Curve::add_between(CurvePoint point) {
  const double value = point.value;
  const auto number = static_cast<std::size_t>(point.index * columns_per_step_);
  if (columns_.empty() || number > columns_.back().number) columns_.emplace_back().number = number;
  Column& column = columns_.back();
  if (!std::isfinite(value)) {
    (column.has_points ? column.gap_after : column.gap_before) = true;
    return;
  }
  if (!column.has_points) column.first = column.lowest = column.highest = point;
  if (value < column.lowest.value) column.lowest = point;
  if (value > column.highest.value) column.highest = point;
  column.last = point;
  column.has_points = true;
}

Range Curve::range() const {
  Range range;
  for (const Column& column : columns_) {
    if (!column.has_points) continue;
    range.include(column.lowest.value);
    range.include(column.highest.value);
  }
  return range;
}

std::vector<std::vector<CurvePoint>> Curve::pieces() const {
  std::vector<std::vector<CurvePoint>> all;
  bool broken = true;
  for (const Column& column : columns_) {
    broken = broken || column.gap_before;
    if (!column.has_points) continue;
    std::vector<CurvePoint>& piece = broken ? all.emplace_back() : all.back();
    std::array points = {column.first, column.lowest, column.highest, column.last};
    if (points[1].index > points[2].index) std::swap(points[1], points[2]);
    for (const CurvePoint& point : points) {
      if (piece.empty() || piece.back().index != point.index || piece.back().value != point.value)
        piece.push_back(point);
    }
    broken = column.gap_after;
  }
  return all;
}

HeatMap::Side::Side(const Sweep& sweep)
    : count(sweep.count), cells(std::min(count, limits::heat_map_cells)), descends(sweep.to < sweep.from) {}

std::size_t HeatMap::Side::cell_of(std::size_t index) const {
  return (descends ? count - 1 - index : index) * cells / count;
}

HeatMap::HeatMap(const Sweep& across, const Sweep& up)
    : across_(across), up_(up), cells_(columns() * rows()) {}

void HeatMap::add(double value) {
  const std::size_t index = added_++;
  if (!std::isfinite(value)) return;
  Cell& cell = cells_[(across_.cell_of(index / up_.count) * rows()) + up_.cell_of(index % up_.count)];
  cell.sum += value;
  ++cell.count;
  range_.include(value);
}

Wide HeatMap::at(double right, double up) const {
  const Cell& cell = cells_[(part_at(right, columns()) * rows()) + part_at(up, rows())];
  return cell.count == 0 ? std::numeric_limits<Wide>::quiet_NaN() : cell.sum / static_cast<Wide>(cell.count);
}

}  // namespace deckfn::plot
