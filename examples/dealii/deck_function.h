#pragma once

#include <deal.II/base/function.h>

#include <deckfn.hpp>
#include <string>
#include <vector>

/// A function of a deck as a dealii::Function, with exact gradients. deal.II asks for a cell's quadrature
/// points in one call, and the kernel reads them where they lie. Threads may share it.
template <int dim>
class DeckFunction : public dealii::Function<dim> {
 public:
  using Point = dealii::Point<dim>;
  using Gradient = dealii::Tensor<1, dim>;
  static_assert(sizeof(Point) == dim * sizeof(double) && sizeof(Gradient) == dim * sizeof(double));

  /// Gradients take longer to compile than values, so leave them out where they are not needed.
  DeckFunction(const deckfn::Deck& deck, const std::string& name, unsigned int components = 1,
               bool with_gradients = true)
      : dealii::Function<dim>(components) {
    // The first dim coordinates come from the points, and the others are 0.
    const std::string inputs = dim == 1 ? "x[], y, z, t" : dim == 2 ? "x[], y[], z, t" : "x[], y[], z[], t";
    for (unsigned int k = 0; k < components; ++k) {
      const std::string part = components == 1 ? "[1]" : "." + std::to_string(k);
      std::string slopes = "d(x)" + part;
      if (dim > 1) slopes += ", d(y)" + part;
      if (dim > 2) slopes += ", d(z)" + part;
      values_.push_back(deck.compile(name, inputs, "f" + part));
      if (with_gradients) gradients_.push_back(deck.compile(name, inputs, slopes));
    }
  }

  double value(const Point& point, unsigned int component = 0) const override {
    double result = 0;
    evaluate(values_.at(component), &point, 1, deckfn::strided(&result, 1, 1));
    return result;
  }

  void value_list(const std::vector<Point>& points, std::vector<double>& values,
                  unsigned int component = 0) const override {
    evaluate(values_.at(component), points.data(), points.size(), values);
  }

  Gradient gradient(const Point& point, unsigned int component = 0) const override {
    Gradient result;
    evaluate(gradients_.at(component), &point, 1, deckfn::strided(&result[0], 1, dim, dim));
    return result;
  }

  void gradient_list(const std::vector<Point>& points, std::vector<Gradient>& gradients,
                     unsigned int component = 0) const override {
    auto* first = reinterpret_cast<double*>(gradients.data());
    evaluate(gradients_.at(component), points.data(), points.size(),
             deckfn::strided(first, gradients.size(), dim, dim));
  }

 private:
  void evaluate(const deckfn::Kernel& kernel, const Point* points, std::size_t count,
                deckfn::Output output) const {
    const auto coordinates = deckfn::strided(reinterpret_cast<const double*>(points), count, dim, dim);
    const double time = this->get_time();
    if constexpr (dim == 1) kernel.eval({coordinates, 0.0, 0.0, time}, {output});
    if constexpr (dim == 2) kernel.eval({coordinates, 0.0, time}, {output});
    if constexpr (dim == 3) kernel.eval({coordinates, time}, {output});
  }

  std::vector<deckfn::Kernel> values_;
  std::vector<deckfn::Kernel> gradients_;
};
