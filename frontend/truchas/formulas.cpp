#include "frontend/truchas/formulas.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>

#include "frontend/formula/parser.h"
#include "frontend/truchas/constants.h"
#include "frontend/truchas/values.h"

namespace deckfn::frontend::truchas {
namespace {

/// Coefficients by the size of their exponent, from the highest down.
using Powers = std::map<double, double, std::greater<>>;

/// The sum of coefficient * x^(sign * power).
ir::Value horner_sum(const Powers& powers, ir::Value x, double sign) {
  auto term = powers.begin();
  ir::Value sum = term->second;
  double power = term->first;
  for (++term; term != powers.end(); ++term) {
    sum = sum * pow(x, sign * (power - term->first)) + term->second;
    power = term->first;
  }
  return sum * pow(x, sign * power);
}

ir::Value polynomial_in_one(const Setting& coefficients, const Setting& exponents, ir::Value x) {
  Powers rising;
  Powers falling;
  for (std::size_t j = 0; j < coefficients.elements.size(); ++j)
    (exponents.at(0, j) < 0 ? falling : rising)[std::abs(exponents.at(0, j))] += coefficients.at(j);
  if (falling.empty()) return horner_sum(rising, x, 1);
  const ir::Value poles = horner_sum(falling, x, -1);
  return rising.empty() ? poles : horner_sum(rising, x, 1) + poles;
}

ir::Value polynomial_in_many(const Setting& coefficients, const Setting& exponents,
                             const std::vector<ir::Value>& x) {
  ir::Value sum;
  for (std::size_t j = 0; j < coefficients.elements.size(); ++j) {
    ir::Value term = coefficients.at(j);
    for (std::size_t i = 0; i < x.size(); ++i) term = term * pow(x[i], exponents.at(i, j));
    sum = j == 0 ? term : sum + term;
  }
  return sum;
}

}  // namespace

Lowered lower_polynomial(const Namelist& namelist) {
  namelist.require({"poly_coefficients", "poly_exponents"});
  const Setting& coefficients = namelist["poly_coefficients"];
  const Setting& exponents = namelist["poly_exponents"];
  const Setting& origin = namelist["poly_refvars"];
  const std::size_t terms = coefficients.elements.size();
  coefficients.require_block(terms, 1);
  const std::size_t variables = std::max<std::size_t>(1, exponents.row_count(terms));
  exponents.require_block(variables, terms,
                          "; every term needs an exponent for every variable: give term j as "
                          "poly_exponents(:,j), or variable i as poly_exponents(i,:)");

  Lowered lowered;
  std::vector<ir::Value> x = add_variables(lowered.function, variables);
  for (std::size_t i = 0; i < variables; ++i) {
    if (origin.has(i)) x[i] = x[i] - origin.at(i);
  }
  lowered.function.add_output(variables == 1 ? polynomial_in_one(coefficients, exponents, x[0])
                                             : polynomial_in_many(coefficients, exponents, x));
  return lowered;
}

Lowered lower_smooth_step(const Namelist& namelist) {
  namelist.require({"smooth_step_x0", "smooth_step_y0", "smooth_step_x1", "smooth_step_y1"});
  const double x0 = namelist.real("smooth_step_x0");
  const double y0 = namelist.real("smooth_step_y0");
  const double x1 = namelist.real("smooth_step_x1");
  const double y1 = namelist.real("smooth_step_y1");
  if (x1 <= x0) {
    ir::fail(namelist["smooth_step_x1"].span(),
             "smooth_step_x0 must be less than smooth_step_x1, but they are {} and {}", x0, x1);
  }
  Lowered lowered;
  const ir::Value x = add_variables(lowered.function, 1)[0];
  const ir::Value s = (x - x0) / (x1 - x0);
  lowered.function.add_output(
      select(x <= x0, y0, select(x >= x1, y1, y0 + (y1 - y0) * square(s) * (3 - 2 * s))));
  lowered.extent = Lowered::Extent{"v1", x0, x1};
  return lowered;
}

Lowered lower_formula(const Namelist& namelist, ir::Diagnostics& diagnostics) {
  const std::string& text = namelist.text("formula");
  const ir::Span quoted = namelist["formula"].span();
  const auto span_of = [&](std::size_t offset, std::size_t length) {
    const std::size_t begin = offset_in_quotes(quoted.text(), offset);
    return quoted.part(begin, std::min(length, quoted.length - begin));
  };
  Lowered lowered;
  lowered.function = formula::parse({text, span_of}, {}, diagnostics);
  if (const std::size_t count = lowered.function.outputs.size();
      count > 1 && namelist.group().kind == GroupKind::function)
    ir::fail(span_of(text.find(';'), 1),
             "a FUNCTION has one component, but this formula has {}; use a VFUNCTION", count);
  return lowered;
}

Lowered lower_radial_flow(const Namelist& namelist) {
  Triple axis = namelist.direction("axis");
  const double strength = length_of(axis);
  // A power of two changes no bits of the projection, and keeps the axis's square in range.
  for (double& part : axis) part = std::ldexp(part, -std::ilogb(strength));

  Lowered lowered;
  const std::vector<ir::Value> v = add_variables(lowered.function, 4);
  Point q = {v[1], v[2], v[3]};
  const ir::Value along = dot(q, axis) / dot({axis[0], axis[1], axis[2]}, axis);
  for (std::size_t i = 0; i < q.size(); ++i) {
    if (axis[i] != 0) q[i] = q[i] - along * axis[i];
  }
  const ir::Value scale = strength / (square(q[0]) + square(q[1]) + square(q[2]));
  for (const ir::Value& part : q) lowered.function.add_output(part * scale);
  lowered.component_names = {"x", "y", "z"};
  return lowered;
}

}  // namespace deckfn::frontend::truchas
