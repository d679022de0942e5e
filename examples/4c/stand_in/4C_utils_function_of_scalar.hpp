#pragma once

namespace FourC::Core::Utils {

class FunctionOfScalar {
 public:
  virtual ~FunctionOfScalar() = default;

  [[nodiscard]] virtual double evaluate(double scalar) const = 0;
  [[nodiscard]] virtual double evaluate_derivative(double scalar, int order) const = 0;
};

}  // namespace FourC::Core::Utils
