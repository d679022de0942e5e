#include "runtime/fields/exodus/shapes.h"

#include <algorithm>
#include <cmath>

#include "ir/support/spelling.h"

namespace deckfn::exodus {
namespace {

// clang-format off
constexpr std::array<Point, 9> quad_nodes = {{
    {-1, -1, 0}, {1, -1, 0}, {1, 1, 0}, {-1, 1, 0}, {0, -1, 0}, {1, 0, 0}, {0, 1, 0}, {-1, 0, 0}, {0, 0, 0}}};
constexpr std::array<Point, 6> tri_nodes = {{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0.5, 0, 0}, {0.5, 0.5, 0}, {0, 0.5, 0}}};
constexpr std::array<Point, 5> pyramid_nodes = {{{-1, -1, -1}, {1, -1, -1}, {1, 1, -1}, {-1, 1, -1}, {0, 0, 1}}};
constexpr std::array<Point, 27> hex_nodes = {{
    {-1, -1, -1}, {1, -1, -1}, {1, 1, -1}, {-1, 1, -1}, {-1, -1, 1}, {1, -1, 1}, {1, 1, 1}, {-1, 1, 1},
    {0, -1, -1}, {1, 0, -1}, {0, 1, -1}, {-1, 0, -1},
    {-1, -1, 0}, {1, -1, 0}, {1, 1, 0}, {-1, 1, 0},
    {0, -1, 1}, {1, 0, 1}, {0, 1, 1}, {-1, 0, 1},
    {0, 0, 0}, {0, 0, -1}, {0, 0, 1}, {-1, 0, 0}, {1, 0, 0}, {0, -1, 0}, {0, 1, 0}}};
constexpr std::array<Point, 10> tet_nodes = {{
    {0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1},
    {0.5, 0, 0}, {0.5, 0.5, 0}, {0, 0.5, 0}, {0, 0, 0.5}, {0.5, 0, 0.5}, {0, 0.5, 0.5}}};
constexpr std::array<Point, 6> wedge_nodes = {{{0, 0, -1}, {1, 0, -1}, {0, 1, -1}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}}};
// clang-format on

/// A factor for the nodes at -1, 0 and 1 of one axis.
template <class T>
struct Factors {
  std::array<T, 3> at_node;

  const T& operator[](double position) const { return at_node[static_cast<std::size_t>(position + 1)]; }
};

template <class T>
Factors<T> linear_factors(const T& s) {
  return {{0.5 * (1 - s), 1 - (s * s), 0.5 * (1 + s)}};
}

template <class T>
Factors<T> quadratic_factors(const T& s) {
  return {{0.5 * (s * (-1 + s)), 1 - (s * s), 0.5 * (s * (1 + s))}};
}

template <std::size_t count, class T>
void hex_products(const Factors<T>& a, const Factors<T>& b, const Factors<T>& c, PerNode<T>& n) {
#pragma GCC unroll 8
  for (std::size_t i = 0; i < count; ++i) n[i] = a[hex_nodes[i][0]] * b[hex_nodes[i][1]] * c[hex_nodes[i][2]];
}

template <class T>
using Reference = std::array<T, 3>;

template <std::size_t count, class T>
void quad_products(const Factors<T>& a, const Factors<T>& b, PerNode<T>& n) {
  for (std::size_t i = 0; i < count; ++i) n[i] = a[quad_nodes[i][0]] * b[quad_nodes[i][1]];
}

/// Turns the linear functions of a simplex into the quadratic ones. A triangle has the first three edges.
template <std::size_t corners, class T>
void add_middles_of_edges(PerNode<T>& n) {
  constexpr std::array<std::array<std::size_t, 2>, 6> edges = {
      {{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}}};
  for (std::size_t i = 0; i < corners * (corners - 1) / 2; ++i)
    n[corners + i] = 4 * (n[edges[i][0]] * n[edges[i][1]]);
  for (std::size_t i = 0; i < corners; ++i) n[i] = n[i] * (-1 + (2 * n[i]));
}

constexpr auto quad4 = []<class T>(const Reference<T>& r, PerNode<T>& n) {
  quad_products<4>(linear_factors(r[0]), linear_factors(r[1]), n);
};

constexpr auto quad8 = []<class T>(const Reference<T>& r, PerNode<T>& n) {
  quad_products<8>(linear_factors(r[0]), linear_factors(r[1]), n);
  for (std::size_t i = 0; i < 4; ++i)
    n[i] = n[i] * (-1 + ((quad_nodes[i][0] * r[0]) + (quad_nodes[i][1] * r[1])));
};

constexpr auto quad9 = []<class T>(const Reference<T>& r, PerNode<T>& n) {
  quad_products<9>(quadratic_factors(r[0]), quadratic_factors(r[1]), n);
};

/// A hexahedron whose top is one point. In space, these are the usual rational functions of a pyramid.
constexpr auto pyramid5 = []<class T>(const Reference<T>& r, PerNode<T>& n) {
  const Factors<T> c = linear_factors(r[2]);
  hex_products<4>(linear_factors(r[0]), linear_factors(r[1]), c, n);
  n[4] = c[1];
};

constexpr auto hex8 = []<class T>(const Reference<T>& r, PerNode<T>& n) {
  hex_products<8>(linear_factors(r[0]), linear_factors(r[1]), linear_factors(r[2]), n);
};

constexpr auto hex20 = []<class T>(const Reference<T>& r, PerNode<T>& n) {
  hex_products<20>(linear_factors(r[0]), linear_factors(r[1]), linear_factors(r[2]), n);
  for (std::size_t i = 0; i < 8; ++i) {
    const auto& [a, b, c] = hex_nodes[i];
    n[i] = n[i] * (-2 + ((a * r[0]) + (b * r[1]) + (c * r[2])));
  }
};

constexpr auto hex27 = []<class T>(const Reference<T>& r, PerNode<T>& n) {
  hex_products<27>(quadratic_factors(r[0]), quadratic_factors(r[1]), quadratic_factors(r[2]), n);
};

constexpr auto tri3 = []<class T>(const Reference<T>& r, PerNode<T>& n) {
  n[0] = 1 - (r[0] + r[1]);
  n[1] = r[0];
  n[2] = r[1];
};

constexpr auto tet4 = []<class T>(const Reference<T>& r, PerNode<T>& n) {
  n[0] = 1 - (r[0] + r[1] + r[2]);
  std::copy_n(r.begin(), 3, &n[1]);
};

constexpr auto tri6 = []<class T>(const Reference<T>& r, PerNode<T>& n) {
  tri3(r, n);
  add_middles_of_edges<3>(n);
};

constexpr auto tet10 = []<class T>(const Reference<T>& r, PerNode<T>& n) {
  tet4(r, n);
  add_middles_of_edges<4>(n);
};

constexpr auto wedge6 = []<class T>(const Reference<T>& r, PerNode<T>& n) {
  const Factors<T> c = linear_factors(r[2]);
  tri3(r, n);
  for (std::size_t i = 0; i < 3; ++i) {
    n[3 + i] = n[i] * c[1];
    n[i] = n[i] * c[-1];
  }
};

/// Each coordinate as the variable of its own slope; `one` is 1 as a T.
template <class T>
Reference<Dual<T>> as_variables(const Reference<T>& r, const T& one) {
  return {{{r[0], {one, T{}, T{}}}, {r[1], {T{}, one, T{}}}, {r[2], {T{}, T{}, one}}}};
}

template <class Functions>
constexpr Shape with_functions(Functions /*functions*/, Shape shape) {
  shape.weights = [](const Point& r, PerNode<double>& n) { Functions{}(r, n); };
  shape.slopes = [](const Point& r, PerNode<FirstOrder>& n) { Functions{}(as_variables(r, 1.0), n); };
  shape.curvatures = [](const Point& r, PerNode<SecondOrder>& n) {
    Functions{}(as_variables(as_variables(r, 1.0), FirstOrder{1, {}}), n);
  };
  return shape;
}

constexpr std::array<Shape, 12> all_shapes = {
    with_functions(quad4, {"qua", 2, 4, 0, quad_nodes, 4, 0}),
    with_functions(quad8, {"qua", 2, 8, 0, quad_nodes, 4, 2}),
    with_functions(quad9, {"qua", 2, 9, 0, quad_nodes, 4, 1.25 * 1.25}),
    with_functions(pyramid5, {"pyr", 3, 5, 0, pyramid_nodes, 5, 0}),
    with_functions(hex8, {"hex", 3, 8, 0, hex_nodes, 8, 0}),
    with_functions(hex20, {"hex", 3, 20, 0, hex_nodes, 8, 3}),
    with_functions(hex27, {"hex", 3, 27, 0, hex_nodes, 8, 1.25 * 1.25 * 1.25}),
    with_functions(tri3, {"tri", 2, 3, 2, tri_nodes, 3, 0}),
    with_functions(tri6, {"tri", 2, 6, 2, tri_nodes, 3, 4.0 / 3}),
    with_functions(tet4, {"tet", 3, 4, 3, tet_nodes, 4, 0}),
    with_functions(tet10, {"tet", 3, 10, 3, tet_nodes, 4, 1.5}),
    with_functions(wedge6, {"wed", 3, 6, 2, wedge_nodes, 6, 0}),
};

}  // namespace

Point Shape::centre() const {
  Point middle{};
  std::fill_n(middle.begin(), simplex_axes, simplex_axes == 3 ? 0.25 : 1.0 / 3);
  return middle;
}

double Shape::excess(const Point& reference) const {
  double most = -1;
  double sum = 0;
  for (std::size_t axis = 0; axis < simplex_axes; ++axis) {
    most = std::max(most, -reference[axis]);
    sum += reference[axis];
  }
  for (std::size_t axis = simplex_axes; axis < dimension; ++axis)
    most = std::max(most, std::abs(reference[axis]) - 1);
  return std::max(most, sum - 1);
}

Point Shape::clamped(Point reference) const {
  double sum = 0;
  for (std::size_t axis = 0; axis < simplex_axes; ++axis) {
    reference[axis] = std::max(reference[axis], 0.0);
    sum += reference[axis];
  }
  for (std::size_t axis = 0; axis < dimension; ++axis) {
    reference[axis] =
        axis < simplex_axes ? reference[axis] / std::max(sum, 1.0) : std::clamp(reference[axis], -1.0, 1.0);
  }
  return reference;
}

const Shape* shape_named(std::string_view elem_type, std::size_t node_count) {
  if (ir::lower_case(elem_type).find("shell") != std::string::npos) return nullptr;
  const std::string family = ir::lower_case(ir::trim(elem_type).substr(0, 3));
  for (const Shape& shape : all_shapes) {
    if (shape.family == family && shape.node_count == node_count) return &shape;
  }
  return nullptr;
}

}  // namespace deckfn::exodus
