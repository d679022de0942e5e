#include "frontend/coreform/julia/algebra.h"

#include <cmath>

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

Value scaled_identity(Machine& machine, std::size_t size, const Number& factor) {
  return tabulate(machine, Shape::matrix(size, size), [&](std::size_t row, std::size_t column) {
    return row == column ? factor : Number::integer(0);
  });
}

/// `+` and `-` on anything but two scalars of one kind.
Value termwise(Machine& machine, std::string_view sign, Operation operation, const Value& a, const Value& b) {
  if (a.kind == Kind::scaling && is_square(b))
    return operation(machine, scaled_identity(machine, shape_of(b).rows, a.number), b);
  if (b.kind == Kind::scaling && is_square(a))
    return operation(machine, a, scaled_identity(machine, shape_of(a).rows, b.number));
  if (!a.is_array() || !b.is_array() || !shape_of(a).fits(shape_of(b))) undefined_for(sign, a, b);
  const Values right = machine.elements(b);
  std::size_t i = 0;
  return each_element(machine, a, [&](const Value& left) { return operation(machine, left, right[i++]); });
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

Grid small_square(Machine& machine, const Value& a, std::string_view name) {
  if (!is_square(a) || shape_of(a).rows == 0 || shape_of(a).rows > 3)
    refuse("'{}' needs a square matrix of at most 3×3, not {}", name, describe(a));
  return {machine, a};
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
  if (is_scalar(a) && b.is_array())
    return each_element(machine, b, [&](const Value& item) { return times(machine, a.number, item); });
  if (a.is_array() && is_scalar(b)) return times(machine, b, a);
  if (!a.is_array() || !b.is_array()) undefined_for("*", a, b);
  return matrix_product(machine, a, b);
}

Value over(Machine& machine, const Value& a, const Value& b) {
  if (!b.is_number() || !(is_scalar(a) || a.is_array())) undefined_for("/", a, b);
  if (is_scalar(a)) return {divide(a.number, b.number), a.kind};
  return each_element(machine, a, [&](const Value& item) { return over(machine, item, b); });
}

Value solve(Machine& machine, const Value& a, const Value& b) {
  if (a.is_number()) return over(machine, b, a);
  const Grid matrix = small_square(machine, a, "\\");
  if (!b.is_array() || shape_of(b).rows != matrix.shape.rows) undefined_for("\\", a, b);
  return over(machine, times(machine, adjugate(machine, matrix), b), determinant(machine, a));
}

Value raised(Machine& machine, const Value& a, const Value& b) {
  if (a.is_number() && b.is_number()) return power(a.number, b.number);
  if (!is_square(a) || !b.is_number()) undefined_for("^", a, b);
  const std::size_t exponent = count_in(b, "the power of a matrix");
  if (exponent == 0) return scaled_identity(machine, shape_of(a).rows, Number::integer(1));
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
  return tabulate(machine, {grid.shape.columns, grid.shape.rows, to},
                  [&](std::size_t i, std::size_t j) { return grid.at(j, i); });
}

Value inverse(Machine& machine, const Value& a) {
  if (is_scalar(a)) return {divide(Number::integer(1), a.number), a.kind};
  const Value cofactors = adjugate(machine, small_square(machine, a, "inv"));
  return over(machine, cofactors, determinant(machine, a));
}

Number determinant(Machine& machine, const Value& a) {
  const Grid matrix = small_square(machine, a, "det");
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

Number norm(Machine& machine, const Value& a, double order) {
  if (a.is_number()) return Number::real(abs(a.number.value));
  const Values items = machine.elements(a);
  if (std::isinf(order)) {
    Number largest = Number::real(0);
    for (const Value& item : items) largest = larger(norm(machine, item, order), largest);
    return largest;
  }
  const Number sum = sum_of(machine, items.size(), [&](std::size_t i) {
    const bool needs_no_abs = order == 2 && items[i].is_number();
    return Number::real(pow((needs_no_abs ? items[i].number : norm(machine, items[i], order)).value, order));
  });
  return Number::real(order == 2 ? sqrt(sum.value) : pow(sum.value, 1 / order));
}

}  // namespace deckfn::frontend::julia
