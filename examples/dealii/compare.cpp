// Checks deckfn::FunctionParser and DeckFunction against deal.II's own FunctionParser.
#include <deal.II/base/function_parser.h>

#include <cstdio>
#include <deckfn/dealii.hpp>
#include <future>
#include <random>

#include "deck_function.h"

using namespace dealii;

namespace {

void require(bool holds, const std::string& what) {
  if (!holds) throw std::runtime_error("a difference in " + what);
}

template <int dim>
std::vector<Point<dim>> random_points() {
  std::mt19937 generator(dim);
  std::vector<Point<dim>> points(101);
  for (Point<dim>& point : points) {
    for (int i = 0; i < dim; ++i) point[i] = std::uniform_real_distribution<>(-2, 2)(generator);
  }
  return points;
}

template <int dim>
void compare_values(const Function<dim>& ours, const Function<dim>& theirs, const std::string& what) {
  const auto points = random_points<dim>();
  require(ours.n_components == theirs.n_components, what);
  std::vector<Vector<double>> all(points.size(), Vector<double>(ours.n_components));
  std::vector<double> list(points.size());
  ours.vector_value_list(points, all);
  for (unsigned int k = 0; k < ours.n_components; ++k) {
    ours.value_list(points, list, k);
    for (std::size_t i = 0; i < points.size(); ++i) {
      const double expected = theirs.value(points[i], k);
      for (const double value : {list[i], all[i][k], ours.value(points[i], k)})
        require(std::abs(value - expected) <= 1e-12 * (1 + std::abs(expected)), what);
    }
  }
}

/// Gradients against deal.II's differences, and Hessians against differences of those gradients.
template <int dim>
void compare_derivatives(const Function<dim>& ours, const Function<dim>& theirs, const std::string& what) {
  const auto points = random_points<dim>();
  std::vector gradients(points.size(), std::vector<Tensor<1, dim>>(ours.n_components));
  std::vector hessians(points.size(), std::vector<SymmetricTensor<2, dim>>(ours.n_components));
  ours.vector_gradient_list(points, gradients);
  ours.vector_hessian_list(points, hessians);
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (unsigned int k = 0; k < ours.n_components; ++k) {
      require((gradients[i][k] - theirs.gradient(points[i], k)).norm() < 1e-5, "the gradient of " + what);
      require(hessians[i][k] == ours.hessian(points[i], k) &&
                  trace(hessians[i][k]) == ours.laplacian(points[i], k),
              what);
      for (int j = 0; j < dim; ++j) {
        const Tensor<1, dim> h = 1e-5 * Point<dim>::unit_vector(j);
        const Tensor<1, dim> change = ours.gradient(points[i] + h, k) - ours.gradient(points[i] - h, k);
        require((change - 2 * (hessians[i][k] * h)).norm() < 1e-11, "the Hessian of " + what);
      }
    }
  }
}

template <int dim>
void compare(const std::string& text, const std::string& variables, bool is_smooth = false) {
  FunctionParser<dim> theirs(text, "k = 2.5, pi=3", variables);
  deckfn::FunctionParser<dim> ours(text, "k = 2.5, pi=3", variables);
  for (const double time : {0.0, 0.7}) {
    theirs.set_time(time);
    ours.set_time(time);
    compare_values(ours, theirs, text);
    if (is_smooth) compare_derivatives(ours, theirs, text);
  }
  require(ours.get_expressions() == theirs.get_expressions(), text);
}

template <class Parser>
bool refuses(const char* variables, const char* text, bool time_dependent) try {
  Parser parser(2);
  parser.initialize(variables, text, {{"k", 1}}, time_dependent);
  (void)(parser.value(Point<2>(), 0) + parser.value(Point<2>(), 1));
  return false;
} catch (const ExceptionBase&) {
  return true;
}

void compare_refusals() {
  for (const auto& [variables, text, time_dependent] : {std::tuple("x,y", "x; k*y;", false),
                                                        {"x,y,t", "x; t", true},
                                                        {"x,y", "x; t", false},
                                                        {"x,y", "x; y", true},
                                                        {"x,y,t", "x; y", false},
                                                        {"x,y", "x; 2y", false},
                                                        {"x,y", "x; --y", false}}) {
    require(refuses<deckfn::FunctionParser<2>>(variables, text, time_dependent) ==
                refuses<FunctionParser<2>>(variables, text, time_dependent),
            text);
  }
  require(refuses<deckfn::FunctionParser<2>>("x,y", "x", false), "the number of components");
}

/// Long enough for each kernel to be compiled while the threads run.
void compare_on_threads() {
  const std::string text = "sin(x*y) + exp(z); x*y*z";
  const FunctionParser<3> theirs(text);
  const deckfn::FunctionParser<3> ours(text);
  std::vector<std::future<void>> threads(4);
  for (std::future<void>& thread : threads) {
    thread = std::async(std::launch::async, [&] {
      compare_derivatives(ours, theirs, "threads");
      for (int round = 0; round < 3000; ++round) compare_values(ours, theirs, "threads");
    });
  }
  for (std::future<void>& thread : threads) thread.get();
}

void compare_deck_function(const char* path) {
  const auto deck = deckfn::Deck::open(path);
  const DeckFunction<3> solution(deck, "FUNCT1");
  const FunctionParser<3> theirs("sin(pi*x)*cos(2*pi*y)*exp(-z) + exp(-10*((x-0.5)^2+(y-0.5)^2+(z-0.5)^2))",
                                 "pi=3.141592653589793");
  compare_values(solution, theirs, "DeckFunction");
  const Point<3> point(0.1, 0.2, 0.3);
  require((solution.gradient(point) - theirs.gradient(point)).norm() < 1e-6, "the gradient of DeckFunction");
}

}  // namespace

int main(int argc, char** argv) try {
  compare<1>("k*x^3 - pi; exp (-t)*sin(x)", "x,t", true);
  compare<2>("r^2*cos(phi); erfc(r)*atan(phi); k", "r, phi", true);
  compare<3>("x*y^2*z^3 + t; cos(x - y*z)/(1 + x^2)", "x,y,z,t", true);
  compare<2>("if(x, 1, 2); if(x < y & y, x, t); x | y/2; int(3*x); rint(3*y); x > 0 ? -2^2 : 2^3^2", "x,y,t");
  compare<2>(
      "cot(x) + csc(y) + sec(x); ceil(x)*floor(y); pow(x, 3) + log(k); min(x, y, t) + max(x, y) + avg(x, y, "
      "1)",
      "x,y,t");
  compare<2>("x < 1 | y < 0 & x > -1; sign(x)*abs(y); 1 + x < y == 0; x > 0 && y > 0 || t", "x,y,t");
  compare_refusals();
  compare_on_threads();
  compare_deck_function(argc > 1 ? argv[1] : "examples/dealii/poisson.4C.yaml");
  std::puts("no differences");
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
