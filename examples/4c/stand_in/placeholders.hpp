#pragma once

#include "4C_utils_function.hpp"
#include "4C_utils_function_manager.hpp"
#include "4C_utils_function_of_scalar.hpp"
#include "4C_utils_function_of_time.hpp"

/// What stands in for the functions that 4C's reader would make. They give a value that shows who answered.
namespace stand_in {

namespace Utils = FourC::Core::Utils;

inline constexpr double own_value = -4;

struct SpaceTime : Utils::FunctionOfSpaceTime {
  using Interface = Utils::FunctionOfSpaceTime;
  [[nodiscard]] double evaluate(std::span<const double> /*x*/, double /*t*/,
                                std::size_t /*component*/) const override {
    return own_value;
  }
  [[nodiscard]] std::size_t number_components() const override { return 1; }
};

struct Time : Utils::FunctionOfTime {
  using Interface = Utils::FunctionOfTime;
  [[nodiscard]] double evaluate(double /*time*/, std::size_t /*component*/) const override {
    return own_value;
  }
  [[nodiscard]] double evaluate_derivative(double /*time*/, std::size_t /*component*/) const override {
    return own_value;
  }
};

struct Scalar : Utils::FunctionOfScalar {
  using Interface = Utils::FunctionOfScalar;
  [[nodiscard]] double evaluate(double /*scalar*/) const override { return own_value; }
  [[nodiscard]] double evaluate_derivative(double /*scalar*/, int /*order*/) const override {
    return own_value;
  }
};

struct Anything : Utils::FunctionOfAnything {
  using Interface = Utils::FunctionOfAnything;
  [[nodiscard]] double evaluate(const Pairs& /*variables*/, const Pairs& /*constants*/,
                                std::size_t /*component*/) const override {
    return own_value;
  }
  [[nodiscard]] std::vector<double> evaluate_derivative(const Pairs& variables, const Pairs& /*constants*/,
                                                        std::size_t /*component*/) const override {
    std::vector<double> slopes(variables.size(), own_value);
    return slopes;
  }
  [[nodiscard]] std::size_t number_components() const override { return 1; }
};

/// A manager with those functions as FUNCT1, FUNCT2, ...
template <class... Functions>
Utils::FunctionManager manager_of() {
  Utils::FunctionManager manager;
  manager.set_functions(std::vector<std::any>{
      std::shared_ptr<typename Functions::Interface>(std::make_shared<Functions>())...});
  return manager;
}

}  // namespace stand_in
