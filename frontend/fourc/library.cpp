#include "frontend/fourc/library.h"

#include <algorithm>
#include <utility>

#include "frontend/fourc/keywords.h"
#include "ir/support/limits.h"
#include "ir/support/raw_file.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::fourc {
namespace {

struct Curve {
  std::vector<double> x;
  std::vector<double> y;
};

/// Whether a comment is a row such as `#N/A,2.5`.
bool is_spreadsheet_error(std::string_view comment) {
  const std::size_t comma = comment.find(',');
  return comma != std::string_view::npos && ir::is_letter(comment[1]) &&
         comment.substr(0, comma).find_first_of("!?/") != std::string_view::npos &&
         ir::parse_real(ir::trim(comment.substr(comma + 1)));
}

/// Why a row is not two numbers with a comma between them, if it is one of the ways of spreadsheets.
std::string_view csv_fault(std::string_view row, bool is_first) {
  const auto has = [&](char c) { return row.find(c) != std::string_view::npos; };
  const std::string_view start = row.substr(row[0] == '"' && row.size() > 1 ? 1 : 0);
  if (is_first && ir::is_letter(start[0]) && !ir::parse_real(start.substr(0, start.find(','))))
    return "this row is a title or a header, which must start with '#'";
  if (has(';')) return "this row has a semicolon";
  if (has('"') || has('\'')) return "this row has quotes";
  const auto commas = std::ranges::count(row, ',');
  const std::size_t comma = row.find(',');
  if (ir::trim(row.substr(0, comma)).find('\t') != std::string_view::npos ||
      (commas > 0 && ir::trim(row.substr(comma + 1)).find('\t') != std::string_view::npos))
    return "this row has a tab between its numbers";
  if (commas == 0) return "this row has no comma";
  return commas > 1 ? "this row has more than two columns, or decimal commas" : "";
}

Curve read_curve(const ir::SourcePtr& source, ir::Diagnostics& diagnostics) {
  Curve curve;
  bool warned = false;
  for (ir::Lines lines(source->text()); lines.next();) {
    const ir::Span row = ir::trimmed({source, lines.offset(), lines.text().size()});
    const std::string_view text = row.text();
    if (text.starts_with('#') && is_spreadsheet_error(text) && !std::exchange(warned, true))
      diagnostics.warn(
          row, "this row has a spreadsheet's error value; 4C skips it, and any like it, as a comment");
    if (text.empty() || text[0] == '#') continue;
    if (const std::string_view fault = csv_fault(text, curve.x.empty()); !fault.empty()) {
      ir::fail(row,
               "{}; 4C needs plain 'x,y' rows: two numbers with decimal points, and a comma between them",
               fault);
    }
    const std::size_t comma = text.find(',');
    const Tree x = Tree::scalar(ir::trimmed(row.part(0, comma)));
    if (curve.x.empty() && !ir::parse_real(x.text))
      ir::fail(x.span, "{} is not a number; a header must start with '#'", ir::quote(x.text));
    const double abscissa = x.as_real("x");
    if (!curve.x.empty() && abscissa <= curve.x.back())
      ir::fail(x.span, "x must increase strictly, but {} follows {}", abscissa, curve.x.back());
    if (curve.x.size() == limits::knots) ir::fail(row, "more than the limit of {} rows", limits::knots);
    curve.x.push_back(abscissa);
    curve.y.push_back(Tree::scalar(ir::trimmed(row.part(comma + 1, text.size() - comma - 1))).as_real("y"));
  }
  if (curve.x.size() < 2)
    ir::fail({source, 0, 0}, "a spline needs at least two rows, and the file has {}", curve.x.size());
  return curve;
}

/// Half the second derivative at each row of the natural spline, by the Thomas algorithm.
std::vector<double> half_curvatures(const Curve& curve) {
  const auto& [x, y] = curve;
  const std::size_t last = x.size() - 1;
  std::vector<double> upper(x.size());
  std::vector<double> c(x.size());
  for (std::size_t i = 1; i < last; ++i) {
    const double left = x[i] - x[i - 1];
    const double right = x[i + 1] - x[i];
    const double pivot = (2 * (left + right)) - (left * upper[i - 1]);
    upper[i] = right / pivot;
    c[i] = ((3 * (((y[i + 1] - y[i]) / right) - ((y[i] - y[i - 1]) / left))) - (left * c[i - 1])) / pivot;
  }
  for (std::size_t i = last - 1; i > 0; --i) c[i] -= upper[i] * c[i + 1];
  return c;
}

}  // namespace

Lowered lower_polynomial(const Tree& group) {
  group.allow_only({"NUMCOEFF", "COEFF"}, keyword::polynomial);
  const long long count = group.at("NUMCOEFF").as_integer("NUMCOEFF");
  const std::vector<double> coefficients = group.at("COEFF").as_reals("COEFF");
  if (count < 1) ir::fail(group.at("NUMCOEFF").span, "NUMCOEFF must be at least 1, not {}", count);
  if (coefficients.size() != static_cast<std::size_t>(count)) {
    ir::fail(group.at("COEFF").span, "NUMCOEFF is {}, but COEFF has {}", count,
             ir::counted(coefficients.size(), "value"));
  }
  Lowered lowered{{}, std::string(keyword::polynomial)};
  const ir::Value x = lowered.function.add_input("x");
  ir::Value sum = coefficients.back();
  for (std::size_t k = coefficients.size() - 1; k-- > 0;) sum = sum * x + coefficients[k];
  lowered.function.add_output(sum);
  return lowered;
}

Lowered lower_spline(const Tree& group, const std::string& deck_file, ir::Diagnostics& diagnostics) {
  group.allow_only({"CSV"}, keyword::spline);
  const Tree& path = group.at("CSV");
  const Curve curve =
      read_curve(ir::read_source(ir::resolve_path(deck_file, path.as_text("CSV")), path.span), diagnostics);
  const std::vector<double> c = half_curvatures(curve);
  ir::Table b;
  ir::Table d;
  for (std::size_t i = 0; i + 1 < c.size(); ++i) {
    const double width = curve.x[i + 1] - curve.x[i];
    b.push_back(((curve.y[i + 1] - curve.y[i]) / width) - (width * (c[i + 1] + (2 * c[i])) / 3));
    d.push_back((c[i + 1] - c[i]) / (3 * width));
  }

  Lowered lowered{{}, std::string(keyword::spline)};
  lowered.extent = Lowered::Extent{"x", curve.x.front(), curve.x.back()};
  ir::Function& function = lowered.function;
  const ir::Value x = function.add_input("x");
  const ir::Value segment = count_below(function.graph, {curve.x.begin() + 1, curve.x.end() - 1}, x);
  const auto entry = [&](const ir::Table& column) {
    return lookup(function.graph, {column.begin(), column.begin() + std::ssize(b)}, segment);
  };
  const ir::Value u = x - entry(curve.x);
  function.add_output(entry(curve.y) + u * (entry(b) + u * (entry(c) + u * entry(d))));
  function.require(curve.x.front() <= x && x <= curve.x.back(),
                   fmt::format("the spline of {} covers only x from {} to {}", ir::quote(path.text),
                               curve.x.front(), curve.x.back()),
                   path.span);
  return lowered;
}

}  // namespace deckfn::frontend::fourc
