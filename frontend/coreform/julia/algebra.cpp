#include "frontend/coreform/julia/algebra.h"

#include <cmath>
#include <limits>

#include "frontend/coreform/julia/domains.h"

namespace deckfn::frontend::julia {
namespace {

using Operation = Value (*)(Machine&, const Value&, const Value&);

/// The numbers of an array.
struct Grid {
  Shape shape;
  std::vector<Number> numbers = {};

  Grid(Machine& machine, const Value& array) : shape(shape_of(array)) {
    for (const Value& item : machine.elements(array)) numbers.push_back(number_in(item, "each element"));
  }

  [[nodiscard]] const Number& at(std::size_t row, std::size_t column) const {
    return numbers[row + (column * shape.rows)];
  }
};

template <class Entry>
Value tabulate(Machine& machine, const Shape& shape, const Entry& entry) {
  machine.reserve(shape);
  Values items;
  items.reserve(shape.size());
  for (std::size_t column = 0; column < shape.columns; ++column) {
    for (std::size_t row = 0; row < shape.rows; ++row) items.emplace_back(entry(row, column));
  }
  return machine.make_array(shape, std::move(items));
}

template <class Term>
Number sum_of(Machine& machine, std::size_t count, const Term& term) {
  machine.spend(2 * count);
  Number sum = count == 0 ? Number::integer(0) : term(0);
  for (std::size_t i = 1; i < count; ++i) sum = add(sum, term(i));
  return sum;
}

template <class Change>
Value each_element(Machine& machine, const Value& array, const Change& change) {
  Values items = machine.elements(array);
  for (Value& item : items) item = change(item);
  return machine.make_array(shape_of(array), std::move(items));
}

bool is_scalar(const Value& value) { return value.is_number() || value.kind == Kind::scaling; }

bool is_square(const Value& value) {
  return value.is_array() && !shape_of(value).is_vector() && shape_of(value).rows == shape_of(value).columns;
}

[[noreturn]] void undefined_for(std::string_view sign, const Value& a, const Value& b) {
  const bool dot_helps = (a.is_number() || b.is_number() ||
                          (a.is_collection() && b.is_collection() && shape_of(a).fits(shape_of(b)))) &&
                         (a.is_collection() || b.is_collection());
  refuse("'{}' is not defined for {} and {}{}", sign, describe(a), describe(b),
         dot_helps ? fmt::format("; '.{}' works on each element", sign) : "");
}

/// `+` and `-` on anything but two scalars of one kind.
Value termwise(Machine& machine, std::string_view sign, Operation operation, const Value& a, const Value& b) {
  if (a.kind == Kind::scaling && is_square(b))
    return operation(machine, scaled_identity(machine, shape_of(b), a.number), b);
  if (b.kind == Kind::scaling && is_square(a))
    return operation(machine, a, scaled_identity(machine, shape_of(a), b.number));
  if (!a.is_array() || !b.is_array() || !shape_of(a).fits(shape_of(b))) undefined_for(sign, a, b);
  const Values right = machine.elements(b);
  std::size_t i = 0;
  return each_element(machine, a, [&](const Value& left) { return operation(machine, left, right[i++]); });
}

Value joined(Machine& machine, const Text& a, const Text& b) {
  if (!a.text || !b.text) return box(Text{});
  machine.spend(a.text->size() + b.text->size());
  return make_string(*a.text + *b.text);
}

Value matrix_product(Machine& machine, const Value& a, const Value& b) {
  using Layout = Shape::Layout;
  const Grid left(machine, a);
  const Grid right(machine, b);
  if (left.shape.columns != right.shape.rows || (left.shape.is_vector() && right.shape.is_vector()))
    undefined_for("*", a, b);
  const auto entry = [&](std::size_t row, std::size_t column) {
    return sum_of(machine, left.shape.columns,
                  [&](std::size_t k) { return multiply(left.at(row, k), right.at(k, column)); });
  };
  const bool from_row = left.shape.layout == Layout::row;
  if (from_row && right.shape.is_vector()) return entry(0, 0);
  const Layout layout = right.shape.is_vector() ? Layout::vector : from_row ? Layout::row : Layout::matrix;
  return tabulate(machine, {left.shape.rows, right.shape.columns, layout}, entry);
}

Grid square_grid(Machine& machine, const Value& a, std::string_view name) {
  if (!is_square(a) || shape_of(a).rows == 0) refuse("'{}' needs a square matrix, not {}", name, describe(a));
  return {machine, a};
}

/// Up to this size, cofactors take fewer operations than the choice of pivots.
constexpr std::size_t largest_by_cofactors = 3;

/// Gaussian elimination with partial pivoting. Turns `right` into the solution, and gives the determinant.
Number eliminate(Machine& machine, Grid a, Grid& right) {
  const std::size_t n = a.shape.rows;
  const auto each_column = [&](std::size_t from, const auto& change) {
    machine.spend(4 * (n - from + right.shape.columns));
    for (std::size_t column = from; column < n; ++column) change(&a.numbers[column * n]);
    for (std::size_t column = 0; column < right.shape.columns; ++column) change(&right.numbers[column * n]);
  };
  Number product = Number::real(1);
  for (std::size_t k = 0; k < n; ++k) {
    for (std::size_t row = k + 1; row < n; ++row) {
      const ir::Value swaps = compare(ir::Op::less, magnitude(a.at(k, k)), magnitude(a.at(row, k))).value;
      product = pick(swaps, negate(product), product);
      each_column(k, [&](Number* column) {
        const Number upper = std::exchange(column[k], pick(swaps, column[row], column[k]));
        column[row] = pick(swaps, upper, column[row]);
      });
    }
    product = multiply(product, a.at(k, k));
    const Number pivot = pick(equal(a.at(k, k).value, 0), Number::real(1), a.at(k, k));
    for (std::size_t row = k + 1; row < n; ++row) {
      const Number factor = divide(a.at(row, k), pivot);
      each_column(k + 1,
                  [&](Number* column) { column[row] = subtract(column[row], multiply(factor, column[k])); });
    }
  }
  for (std::size_t column = 0; column < right.shape.columns; ++column) {
    Number* x = &right.numbers[column * n];
    for (std::size_t k = n; k-- > 0;) {
      machine.spend(2 * k);
      x[k] = divide(x[k], a.at(k, k));
      for (std::size_t row = 0; row < k; ++row) x[row] = subtract(x[row], multiply(a.at(row, k), x[k]));
    }
  }
  return product;
}

Number largest_magnitude(const std::vector<Number>& numbers) {
  Number largest = Number::real(0);
  for (const Number& number : numbers) largest = larger(magnitude(number), largest);
  return largest;
}

Number root_of_squares(Machine& machine, const std::vector<Number>& numbers) {
  const auto squares = [&](const Number& scale) {
    return sum_of(machine, numbers.size(),
                  [&](std::size_t i) {
                    const Number scaled = multiply(scale, numbers[i]);
                    return multiply(scaled, scaled);
                  })
        .value;
  };
  // A power of two changes no bit, and the factor is 1 unless the plain squares are out of range.
  const ir::Value plain = squares(Number::real(1));
  const auto factor = [&](double for_large) {
    return Number::real(select(plain > 0x1p1000, for_large, select(plain < 0x1p-900, 1 / for_large, 1)));
  };
  return multiply(Number::real(sqrt(squares(factor(0x1p-600)))), factor(0x1p600));
}

Number difference_of_products(const Number& a, const Number& b, const Number& c, const Number& d) {
  return subtract(multiply(a, b), multiply(c, d));
}

Number cofactor(const Grid& a, std::size_t row, std::size_t column) {
  if (a.shape.rows == 1) return Number::integer(1);
  if (a.shape.rows == 2) return row == column ? a.at(1 - row, 1 - column) : negate(a.at(1 - row, 1 - column));
  const auto at = [&](std::size_t down, std::size_t across) {
    return a.at((row + down) % 3, (column + across) % 3);
  };
  return difference_of_products(at(1, 1), at(2, 2), at(1, 2), at(2, 1));
}

Value adjugate(Machine& machine, const Grid& a) {
  machine.spend(3 * a.shape.size());
  return tabulate(machine, a.shape, [&](std::size_t i, std::size_t j) { return cofactor(a, j, i); });
}

}  // namespace

Value plus(Machine& machine, const Value& a, const Value& b) {
  if (is_scalar(a) && a.kind == b.kind) return {add(a.number, b.number), a.kind};
  return termwise(machine, "+", plus, a, b);
}

Value minus(Machine& machine, const Value& a, const Value& b) {
  if (is_scalar(a) && a.kind == b.kind) return {subtract(a.number, b.number), a.kind};
  return termwise(machine, "-", minus, a, b);
}

Value negative(Machine& machine, const Value& a) {
  if (is_scalar(a)) return {negate(a.number), a.kind};
  if (!a.is_array()) refuse("'-' is not defined for {}", describe(a));
  return each_element(machine, a, [&](const Value& item) { return negative(machine, item); });
}

Value times(Machine& machine, const Value& a, const Value& b) {
  if (is_scalar(a) && is_scalar(b)) return {multiply(a.number, b.number), a.is_number() ? b.kind : a.kind};
  if (a.kind == Kind::text && b.kind == Kind::text) return joined(machine, *a.as<Text>(), *b.as<Text>());
  if (is_scalar(a) && b.is_array())
    return each_element(machine, b, [&](const Value& item) { return times(machine, a.number, item); });
  if (a.is_array() && is_scalar(b)) return times(machine, b, a);
  if (!a.is_array() || !b.is_array()) undefined_for("*", a, b);
  return matrix_product(machine, a, b);
}

Value over(Machine& machine, const Value& a, const Value& b) {
  if (a.is_array() && !shape_of(a).is_vector() && is_square(b))
    return transposed(machine, solve(machine, transposed(machine, b), transposed(machine, a)));
  if (!b.is_number() || !(is_scalar(a) || a.is_array())) undefined_for("/", a, b);
  if (is_scalar(a)) return {divide(a.number, b.number), a.kind};
  return each_element(machine, a, [&](const Value& item) { return over(machine, item, b); });
}

Value solve(Machine& machine, const Value& a, const Value& b) {
  if (a.is_number()) return over(machine, b, a);
  const Grid matrix = square_grid(machine, a, "\\");
  if (!b.is_array() || shape_of(b).rows != matrix.shape.rows) undefined_for("\\", a, b);
  if (matrix.shape.rows <= largest_by_cofactors)
    return over(machine, times(machine, adjugate(machine, matrix), b), determinant(machine, a));
  Grid right(machine, b);
  eliminate(machine, matrix, right);
  return machine.make_array(right.shape, {right.numbers.begin(), right.numbers.end()});
}

Value raised(Machine& machine, const Value& a, const Value& b) {
  if (a.is_number() && b.is_number()) {
    if (b.number.type == NumberType::real) require_real_power(machine, a.number.value, b.number.value);
    return power(a.number, b.number);
  }
  if (!is_square(a) || !b.is_number()) undefined_for("^", a, b);
  const std::size_t exponent = count_in(b, "the power of a matrix");
  if (exponent == 0) return scaled_identity(machine, shape_of(a), Number::integer(1));
  if (exponent == 1) return machine.make_array(shape_of(a), machine.elements(a));
  const Value even = raised(machine, times(machine, a, a), Number::count(exponent / 2));
  return exponent % 2 == 0 ? even : times(machine, a, even);
}

Value transposed(Machine& machine, const Value& a) {
  using Layout = Shape::Layout;
  if (is_scalar(a)) return a;
  if (!a.is_array()) refuse("{} cannot be transposed", describe(a));
  const Grid grid(machine, a);
  const Layout from = grid.shape.layout;
  const Layout to = from == Layout::matrix ? from : from == Layout::row ? Layout::vector : Layout::row;
  std::vector<std::size_t> positions;
  for (std::size_t row = 0; row < grid.shape.rows; ++row) {
    for (std::size_t column = 0; column < grid.shape.columns; ++column)
      positions.push_back(row + (column * grid.shape.rows));
  }
  return machine.make_view(a, {grid.shape.columns, grid.shape.rows, to}, std::move(positions));
}

Value scaled_identity(Machine& machine, const Shape& shape, const Number& factor) {
  return tabulate(machine, shape, [&](std::size_t row, std::size_t column) {
    return row == column ? factor : Number::integer(0);
  });
}

Value inverse(Machine& machine, const Value& a) {
  if (is_scalar(a)) return {divide(Number::integer(1), a.number), a.kind};
  const Grid matrix = square_grid(machine, a, "inv");
  if (matrix.shape.rows > largest_by_cofactors)
    return solve(machine, a, scaled_identity(machine, matrix.shape, Number::real(1)));
  const Value cofactors = adjugate(machine, matrix);
  return over(machine, cofactors, determinant(machine, a));
}

Number determinant(Machine& machine, const Value& a) {
  const Grid matrix = square_grid(machine, a, "det");
  if (matrix.shape.rows > largest_by_cofactors) {
    Grid none(machine, machine.make_array(Shape::matrix(matrix.shape.rows, 0), {}));
    return eliminate(machine, matrix, none);
  }
  return convert(NumberType::real, sum_of(machine, matrix.shape.rows, [&](std::size_t column) {
                   return multiply(matrix.at(0, column), cofactor(matrix, 0, column));
                 }));
}

Number trace(Machine& machine, const Value& a) {
  if (!is_square(a)) refuse("'tr' needs a square matrix, not {}", describe(a));
  const Grid matrix(machine, a);
  return sum_of(machine, matrix.shape.rows, [&](std::size_t i) { return matrix.at(i, i); });
}

Number dot_product(Machine& machine, const Value& a, const Value& b) {
  if (a.is_number() && b.is_number()) return multiply(a.number, b.number);
  if (length_of(a) != length_of(b))
    refuse("'dot' needs equal lengths, not {} and {}", describe(a), describe(b));
  return sum_of(machine, length_of(a), [&](std::size_t i) {
    return dot_product(machine, machine.element(a, i), machine.element(b, i));
  });
}

Value cross_product(Machine& machine, const Value& a, const Value& b) {
  if (length_of(a) != 3 || length_of(b) != 3)
    refuse("'cross' needs two vectors of 3, not {} and {}", describe(a), describe(b));
  const std::vector<Number> u = Grid(machine, a).numbers;
  const std::vector<Number> v = Grid(machine, b).numbers;
  return tabulate(machine, {3}, [&](std::size_t i, std::size_t) {
    return difference_of_products(u[(i + 1) % 3], v[(i + 2) % 3], u[(i + 2) % 3], v[(i + 1) % 3]);
  });
}

Value kronecker_product(Machine& machine, const Value& a, const Value& b) {
  const Grid outer(machine, a);
  const Grid inner(machine, b);
  const Shape shape{outer.shape.rows * inner.shape.rows, outer.shape.columns * inner.shape.columns,
                    outer.shape.layout == inner.shape.layout ? outer.shape.layout : Shape::Layout::matrix};
  return tabulate(machine, shape, [&](std::size_t i, std::size_t j) {
    return multiply(outer.at(i / inner.shape.rows, j / inner.shape.columns),
                    inner.at(i % inner.shape.rows, j % inner.shape.columns));
  });
}

Number norm(Machine& machine, const Value& a, double order) {
  if (a.is_number()) return Number::real(abs(a.number.value));
  std::vector<Number> parts;
  for (const Value& item : machine.elements(a))
    parts.push_back(item.is_number() && order == 2 ? item.number.widened(NumberType::real)
                                                   : norm(machine, item, order));
  if (order == 2) return root_of_squares(machine, parts);
  if (order == 1)
    return Number::real(sum_of(machine, parts.size(), [&](std::size_t i) { return parts[i]; }).value);
  const Number largest = largest_magnitude(parts);
  if (std::isinf(order)) return largest;
  const ir::Value scale =
      select(largest.value > 0 && largest.value <= std::numeric_limits<double>::max(), largest.value, 1);
  const Number sum = sum_of(machine, parts.size(),
                            [&](std::size_t i) { return Number::real(pow(parts[i].value / scale, order)); });
  return Number::real(scale * pow(sum.value, 1 / order));
}

}  // namespace deckfn::frontend::julia
