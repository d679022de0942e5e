#include "frontend/truchas/tabular.h"

#include <algorithm>
#include <cmath>

#include "frontend/truchas/values.h"
#include "ir/support/limits.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::truchas {
namespace {

/// The abscissae, then each component.
std::vector<ir::Table> read_rows(const Namelist& namelist) {
  namelist.require({"tabular_data"});
  const Setting& data = namelist["tabular_data"];
  const bool is_vector = namelist.group().kind == GroupKind::vfunction;
  const std::string_view advice =
      is_vector ? "; a bare list fills 10 rows for each point, so give point k as tabular_data(:,k)" : "";
  const std::size_t points = data.column_count();
  if (points < 2) ir::fail(data.place, "tabular_data needs at least two points{}", advice);
  std::vector<ir::Table> rows(std::max<std::size_t>(2, data.row_count(points)));
  data.require_block(rows.size(), points, rows.size() == data.variable->extents[0] ? advice : "");
  for (std::size_t k = 0; k < points; ++k) {
    if (k > 0 && data.at(0, k) <= data.at(0, k - 1)) {
      ir::fail(data.span(0, k), "the points of tabular_data must increase strictly, but {} follows {}",
               data.at(0, k), data.at(0, k - 1));
    }
    for (std::size_t row = 0; row < rows.size(); ++row) rows[row].push_back(data.at(row, k));
  }
  return rows;
}

/// Whether a FUNCTION's option `name` is `other`, as opposed to its default.
bool chooses(const Namelist& namelist, std::string_view name, const std::string& usual,
             const std::string& other) {
  if (namelist.group().kind != GroupKind::function || !namelist[name].given()) return false;
  const std::string choice = ir::lower_case(namelist[name].text);
  if (choice != usual && choice != other) namelist.refuse(name, {usual, other});
  return choice == other;
}

ir::Table chord_slopes(const ir::Table& x, const ir::Table& y) {
  ir::Table slopes(x.size() - 1);
  for (std::size_t k = 0; k < slopes.size(); ++k) slopes[k] = (y[k + 1] - y[k]) / (x[k + 1] - x[k]);
  return slopes;
}

/// The slope at each point. At a corner between two straight parts the solver takes the flatter one,
/// where Akima takes their mean.
ir::Table akima_slopes(const ir::Table& chords) {
  if (chords.size() == 1) return {chords[0], chords[0]};
  ir::Table m(chords.size() + 4);
  std::ranges::copy(chords, m.begin() + 2);
  for (std::size_t i = 2; i-- > 0;) m[i] = (2 * m[i + 1]) - m[i + 2];
  for (std::size_t i = m.size() - 2; i < m.size(); ++i) m[i] = (2 * m[i - 1]) - m[i - 2];

  ir::Table slopes(chords.size() + 1);
  for (std::size_t k = 0; k < slopes.size(); ++k) {
    const double left = m[k + 1];
    const double right = m[k + 2];
    const double left_weight = std::abs(m[k + 3] - right);
    const double right_weight = std::abs(left - m[k]);
    if (left_weight + right_weight != 0) {
      slopes[k] = ((left_weight * left) + (right_weight * right)) / (left_weight + right_weight);
    } else {
      slopes[k] = std::abs(left) < std::abs(right) ? left : right;
    }
  }
  return slopes;
}

/// Finds the piece that a value lies in. Piece k starts at point k; the first also serves all that comes
/// before the table, and the last all from the last point on, so each point's value is exact.
class Pieces {
 public:
  Pieces(ir::Graph& graph, const ir::Table& x, ir::Value s, bool extrapolates)
      : graph_(graph), x_(x), index_(count_up_to(graph, {x.begin() + 1, x.end()}, s)) {
    const ir::Value start = entry(x);
    inside_ = clamp(s, x.front(), x.back()) - start;
    offset_ = extrapolates ? s - start : inside_;
  }

  [[nodiscard]] ir::Value linear(const ir::Table& y) const {
    ir::Table slopes = chord_slopes(x_, y);
    slopes.push_back(slopes.back());
    return entry(y) + entry(slopes) * offset_;
  }

  [[nodiscard]] ir::Value akima(const ir::Table& y) const {
    const ir::Table m = chord_slopes(x_, y);
    const ir::Table g = akima_slopes(m);
    ir::Table quadratic(x_.size());
    ir::Table cubic(x_.size());
    ir::Table unit(x_.size(), 1);
    for (std::size_t k = 0; k < m.size(); ++k) {
      // A piece's width goes into its coefficients, unless its square could take them out of range.
      const double width = x_[k + 1] - x_[k];
      if (width < 0x1p-100 || width > 0x1p100) unit[k] = width;
      const double units = width / unit[k];
      quadratic[k] = ((3 * m[k]) - (2 * g[k]) - g[k + 1]) / units;
      cubic[k] = (g[k] + g[k + 1] - (2 * m[k])) / (units * units);
    }
    const ir::Value w = inside_ / entry(unit);
    return entry(y) + offset_ * (entry(g) + w * (entry(quadratic) + w * entry(cubic)));
  }

 private:
  [[nodiscard]] ir::Value entry(const ir::Table& column) const { return entry_of(graph_, column, index_); }

  ir::Graph& graph_;
  const ir::Table& x_;
  ir::Value index_;
  /// From the start of the piece, and 0 outside the table.
  ir::Value inside_;
  /// The same, but it goes on outside a table that extrapolates.
  ir::Value offset_;
};

}  // namespace

Lowered lower_tabular(const Namelist& namelist) {
  std::vector<ir::Table> rows;
  std::size_t dim = 1;
  bool is_akima = false;
  bool extrapolates = false;
  ir::Diagnostics faults;
  faults.attempt([&] { rows = read_rows(namelist); });
  if (namelist["tabular_dim"].given())
    faults.attempt([&] { dim = namelist.count("tabular_dim", limits::inputs); });
  faults.attempt([&] { is_akima = chooses(namelist, "tabular_interp", "linear", "akima"); });
  faults.attempt([&] { extrapolates = chooses(namelist, "tabular_extrap", "nearest", "linear"); });
  faults.raise();

  Lowered lowered;
  ir::Function& function = lowered.function;
  const Pieces pieces(function.graph, rows[0], add_variables(function, dim).back(), extrapolates);
  for (std::size_t row = 1; row < rows.size(); ++row)
    function.add_output(is_akima ? pieces.akima(rows[row]) : pieces.linear(rows[row]));
  lowered.extent = Lowered::Extent{function.inputs.back(), rows[0].front(), rows[0].back()};
  return lowered;
}

}  // namespace deckfn::frontend::truchas
