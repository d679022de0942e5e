/// deckfn::FunctionParser takes the place of dealii::FunctionParser: change the type's name, and nothing
/// else. Its derivatives are exact, and threads may share it.
#ifndef DECKFN_DEALII_HPP
#define DECKFN_DEALII_HPP

#include <deal.II/base/auto_derivative_function.h>
#include <deal.II/base/symmetric_tensor.h>
#include <deal.II/base/utilities.h>
#include <deal.II/lac/vector.h>

#include <deckfn.hpp>
#include <map>
#include <mutex>

namespace deckfn {

template <int dim>
class FunctionParser : public dealii::AutoDerivativeFunction<dim> {
  using Point = dealii::Point<dim>;
  using Gradient = dealii::Tensor<1, dim>;
  using Hessian = dealii::SymmetricTensor<2, dim>;

 public:
  using ConstMap = std::map<std::string, double>;

  /// No derivative needs the step `h`.
  FunctionParser(unsigned int n_components = 1, double initial_time = 0, double h = 1e-8)
      : dealii::AutoDerivativeFunction<dim>(h, n_components, initial_time) {}

  /// `constants` is such as "k = 2, c = 0.5". A name after those of the coordinates is the time's.
  FunctionParser(const std::string& expression, const std::string& constants = "",
                 const std::string& variable_names = default_variable_names() + ",t", double h = 1e-8)
      : FunctionParser(static_cast<unsigned int>(split(expression, ';').size()), 0, h) {
    ConstMap values;
    for (const std::string& definition : split(constants, ',')) {
      const std::vector<std::string> sides = split(definition, '=');
      require(sides.size() == 2, "a constant is defined as 'name = value', not as '" + definition + "'");
      values[sides[0]] = dealii::Utilities::string_to_double(sides[1]);
    }
    set_up(variable_names, split(expression, ';'), values, split(variable_names, ',').size() == dim + 1);
  }

  FunctionParser(const FunctionParser&) = delete;
  FunctionParser& operator=(const FunctionParser&) = delete;

  /// A fault in a formula throws here, with its place.
  virtual void initialize(const std::string& vars, const std::vector<std::string>& expressions,
                          const ConstMap& constants, bool time_dependent = false) {
    set_up(vars, expressions, constants, time_dependent);
  }

  void initialize(const std::string& vars, const std::string& expression, const ConstMap& constants,
                  bool time_dependent = false) {
    initialize(vars, split(expression, ';'), constants, time_dependent);
  }

  static std::string default_variable_names() { return std::string("x,y,z").substr(0, (2 * dim) - 1); }
  const std::vector<std::string>& get_expressions() const { return expressions_; }

  double value(const Point& point, unsigned int component = 0) const override {
    return at<double>(point, component);
  }
  Gradient gradient(const Point& point, unsigned int component = 0) const override {
    return at<Gradient>(point, component);
  }
  Hessian hessian(const Point& point, unsigned int component = 0) const override {
    return at<Hessian>(point, component);
  }
  double laplacian(const Point& point, unsigned int component = 0) const override {
    return trace(hessian(point, component));
  }

  void value_list(const std::vector<Point>& points, std::vector<double>& values,
                  unsigned int component = 0) const override {
    over(points, values, component);
  }
  void gradient_list(const std::vector<Point>& points, std::vector<Gradient>& values,
                     unsigned int component = 0) const override {
    over(points, values, component);
  }
  void hessian_list(const std::vector<Point>& points, std::vector<Hessian>& values,
                    unsigned int component = 0) const override {
    over(points, values, component);
  }

  void vector_value(const Point& point, dealii::Vector<double>& values) const override {
    all_at(point, values);
  }
  void vector_gradient(const Point& point, std::vector<Gradient>& values) const override {
    all_at(point, values);
  }
  void vector_hessian(const Point& point, std::vector<Hessian>& values) const override {
    all_at(point, values);
  }
  void vector_laplacian(const Point& point, dealii::Vector<double>& values) const override {
    require(values.size() == this->n_components, "there must be a result for each component");
    for (unsigned int k = 0; k < this->n_components; ++k) values[k] = laplacian(point, k);
  }

  void vector_value_list(const std::vector<Point>& points,
                         std::vector<dealii::Vector<double>>& values) const override {
    all_over(points, values);
  }
  void vector_gradient_list(const std::vector<Point>& points,
                            std::vector<std::vector<Gradient>>& values) const override {
    all_over(points, values);
  }
  void vector_hessian_list(const std::vector<Point>& points,
                           std::vector<std::vector<Hessian>>& values) const override {
    all_over(points, values);
  }

 private:
  static_assert(sizeof(Point) == dim * sizeof(double) && sizeof(Gradient) == dim * sizeof(double) &&
                sizeof(Hessian) == Hessian::n_independent_components * sizeof(double));

  /// Each is compiled at its first use.
  struct Request {
    std::once_flag once;
    Kernel kernel;
  };

  static std::vector<std::string> split(const std::string& list, char separator) {
    return dealii::Utilities::split_string_list(list, separator);
  }

  template <class Text>
  static void require(bool holds, const Text& otherwise) {
    AssertThrow(holds, dealii::ExcMessage(otherwise));
  }

  void set_up(const std::string& vars, const std::vector<std::string>& expressions, const ConstMap& constants,
              bool time_dependent) {
    const std::vector<std::string> names = split(vars, ',');
    require(
        names.size() == (time_dependent ? dim + 1 : dim),
        "there must be a variable for each coordinate, and one for the time if the function depends on that");
    std::string text;
    for (const std::string& expression : expressions) text += expression + ";\n";
    std::string inputs;
    for (std::size_t i = 0; i < names.size(); ++i) {
      require(constants.count(names[i]) == 0, "'" + names[i] + "' is both a variable and a constant");
      inputs += (i == 0 ? "" : ", ") + names[i] + (i < dim ? "[]" : "");
    }
    Options options;
    options.dialect = "formula";
    options.engine = "auto";
    options.constants = constants;
    // For each order of derivative: one for each component, and then one for all.
    std::vector<Request> requests(3 * (this->n_components + 1));
    try {
      const Deck deck = Deck::open_memory(text, "<formula>", options);
      Request& values = requests[this->n_components];
      std::call_once(values.once, [&] {
        values.kernel = deck.compile("f", inputs, "f[" + std::to_string(this->n_components) + "]");
      });
      deck_ = deck;
    } catch (const Error& error) {
      require(false, error.what());
    }
    requests_ = std::move(requests);
    expressions_ = expressions;
    names_ = names;
    inputs_ = inputs;
  }

  /// In the order in which deal.II stores a result's entries.
  std::string outputs_for(unsigned int order, unsigned int component) const {
    const std::string part = "." + std::to_string(component);
    std::string list = order == 0 ? ", f" + part : "";
    for (unsigned int i = 0; order == 1 && i < dim; ++i) list += ", d(" + names_[i] + ")" + part;
    for (unsigned int i = 0; order == 2 && i < Hessian::n_independent_components; ++i) {
      const auto by = Hessian::unrolled_to_component_indices(i);
      list += ", d(" + names_[by[0]] + "," + names_[by[1]] + ")" + part;
    }
    return list;
  }

  const Kernel& kernel_for(unsigned int order, unsigned int first, unsigned int count) const {
    require(!requests_.empty(), "the function is not initialized");
    require(first < this->n_components, "the function has no such component");
    Request& request =
        requests_[(order * (this->n_components + 1)) + (count == this->n_components ? count : first)];
    std::call_once(request.once, [&] {
      std::string outputs;
      for (unsigned int k = first; k < first + count; ++k) outputs += outputs_for(order, k);
      request.kernel = deck_.compile("f", inputs_, outputs.substr(2));
    });
    return request.kernel;
  }

  /// Stores `count` components for each point. The kernel reads the points where they lie.
  template <class Result>
  void evaluate(const Point* points, std::size_t size, Result* results, unsigned int first,
                unsigned int count) const {
    constexpr unsigned int order = std::is_same_v<Result, double>     ? 0
                                   : std::is_same_v<Result, Gradient> ? 1
                                                                      : 2;
    const Kernel& kernel = kernel_for(order, first, count);
    if (size == 0) return;
    const double time = this->get_time();
    std::array<deckfn_input, dim + 1> in;
    for (unsigned int i = 0; i < dim; ++i) in[i] = {reinterpret_cast<const double*>(points) + i, dim};
    in[dim] = {&time, 0};
    const auto width = static_cast<std::ptrdiff_t>(count * sizeof(Result) / sizeof(double));
    detail::Entries<deckfn_output> out;
    for (std::ptrdiff_t k = 0; k < width; ++k) out.add({reinterpret_cast<double*>(results) + k, width});
    check(deckfn_eval(kernel.get(), size, in.data(), names_.size(), out.data(), out.size()));
  }

  template <class Result>
  Result at(const Point& point, unsigned int component) const {
    Result result{};
    evaluate(&point, 1, &result, component, 1);
    return result;
  }

  template <class Result>
  void over(const std::vector<Point>& points, std::vector<Result>& results, unsigned int component) const {
    require(results.size() == points.size(), "there must be a result for each point");
    evaluate(points.data(), points.size(), results.data(), component, 1);
  }

  template <class Results>
  void all_at(const Point& point, Results& results) const {
    require(results.size() == this->n_components, "there must be a result for each component");
    evaluate(&point, 1, &results[0], 0, this->n_components);
  }

  template <class Results>
  void all_over(const std::vector<Point>& points, std::vector<Results>& results) const {
    require(results.size() == points.size(), "there must be a result for each point");
    const unsigned int count = this->n_components;
    std::vector<typename Results::value_type> flat(points.size() * count);
    evaluate(points.data(), points.size(), flat.data(), 0, count);
    for (std::size_t i = 0; i < points.size(); ++i) {
      require(results[i].size() == count, "there must be a result for each component");
      std::copy_n(&flat[i * count], count, results[i].begin());
    }
  }

  Deck deck_;
  std::vector<std::string> expressions_;
  std::vector<std::string> names_;
  std::string inputs_;
  mutable std::vector<Request> requests_;
};

}  // namespace deckfn

#endif
