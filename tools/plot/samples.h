#pragma once

#include <string>
#include <vector>

#include "tools/plot/scale.h"

/// The values of a sweep, reduced as they arrive to what a picture can show. So memory is bounded.
namespace deckfn::plot {

/// Evenly spaced values of one input: at least two, and not all the same.
struct Sweep {
  std::string name;
  double from = 0;
  double to = 1;
  std::size_t count = 2;

  [[nodiscard]] Wide at(double index) const;
  [[nodiscard]] Range range() const;
  /// With half a step more at each end: each point is the middle of a cell.
  [[nodiscard]] Range cell_range() const;
};

struct CurvePoint {
  /// Its place in the sweep, which may lie between two points.
  double index = 0;
  double value = 0;
};

/// Keeps the first, last, lowest and highest value of each column, so that no spike is lost.
class Curve {
 public:
  explicit Curve(const Sweep& sweep);

  /// Takes the sweep's values in order.
  void add(double value);
  /// Takes a further point, which lies before the sweep's next.
  void add_between(CurvePoint point);
  [[nodiscard]] Range range() const;
  /// The stretches between values that are not finite.
  [[nodiscard]] std::vector<std::vector<CurvePoint>> pieces() const;

 private:
  struct Column {
    std::size_t number = 0;
    bool has_points = false;
    bool gap_before = false;
    bool gap_after = false;
    CurvePoint first, lowest, highest, last;
  };

  double columns_per_step_;
  std::size_t added_ = 0;
  std::vector<Column> columns_;
};

/// A grid of cells, each with the mean of its finite values.
class HeatMap {
 public:
  HeatMap(const Sweep& across, const Sweep& up);

  /// Takes the values in order, with `up` running fastest.
  void add(double value);
  /// Of the values, not of the means.
  [[nodiscard]] Range range() const { return range_; }
  [[nodiscard]] std::size_t columns() const { return across_.cells; }
  [[nodiscard]] std::size_t rows() const { return up_.cells; }
  /// The cell at that part of the way from the left and from the bottom. NaN if it has no finite value.
  [[nodiscard]] Wide at(double right, double up) const;

 private:
  struct Side {
    explicit Side(const Sweep& sweep);
    [[nodiscard]] std::size_t cell_of(std::size_t index) const;

    std::size_t count;
    std::size_t cells;
    bool descends;
  };
  struct Cell {
    Wide sum = 0;
    std::size_t count = 0;
  };

  Side across_;
  Side up_;
  std::size_t added_ = 0;
  Range range_;
  std::vector<Cell> cells_;
};

}  // namespace deckfn::plot
