#pragma once

#include <cstddef>

namespace FourC::Core::Utils {

class FunctionOfTime {
 public:
  virtual ~FunctionOfTime() = default;

  [[nodiscard]] virtual double evaluate(double time, std::size_t component = 0) const = 0;
  [[nodiscard]] virtual double evaluate_derivative(double time, std::size_t component = 0) const = 0;
};

}  // namespace FourC::Core::Utils
