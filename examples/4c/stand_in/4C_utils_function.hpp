#pragma once

#include <span>
#include <string>
#include <utility>
#include <vector>

#include "4C_utils_exceptions.hpp"

namespace FourC::Core::Utils {

class FunctionOfSpaceTime {
 public:
  virtual ~FunctionOfSpaceTime() = default;

  [[nodiscard]] virtual double evaluate(std::span<const double> x, double t, std::size_t component) const = 0;
  [[nodiscard]] virtual std::size_t number_components() const = 0;

  virtual void evaluate_vector(std::span<const double> x, double t, std::span<double> values) const {
    for (std::size_t k = 0; k < number_components(); ++k) values[k] = evaluate(x, t, k);
  }
  [[nodiscard]] virtual std::vector<double> evaluate_spatial_derivative(std::span<const double> /*x*/,
                                                                        double /*t*/,
                                                                        std::size_t /*component*/) const {
    throw Exception("no spatial derivative");
  }
  [[nodiscard]] virtual std::vector<double> evaluate_time_derivative(std::span<const double> /*x*/,
                                                                     double /*t*/, unsigned /*deg*/,
                                                                     std::size_t /*component*/) const {
    throw Exception("no time derivative");
  }
};

class FunctionOfAnything {
 public:
  using Pairs = std::vector<std::pair<std::string, double>>;

  virtual ~FunctionOfAnything() = default;

  [[nodiscard]] virtual double evaluate(const Pairs& variables, const Pairs& constants,
                                        std::size_t component) const = 0;
  [[nodiscard]] virtual std::vector<double> evaluate_derivative(const Pairs& variables,
                                                                const Pairs& constants,
                                                                std::size_t component) const = 0;
  [[nodiscard]] virtual std::size_t number_components() const = 0;
};

}  // namespace FourC::Core::Utils
