// Solves Poisson's equation with the functions of a deck, shows the order of convergence, and times the
// solver against the same one with deal.II's FunctionParser. Usage: poisson examples/dealii/poisson.4C.yaml
#include <deal.II/base/function_parser.h>
#include <deal.II/base/multithread_info.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/tria.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/numerics/vector_tools.h>

#include <chrono>
#include <cstdio>

#include "deck_function.h"

using namespace dealii;

namespace {

constexpr int degree = 2;
constexpr int finest_level = 4;

// The deck's two functions, for FunctionParser.
const char* const solution_text = "sin(pi*x)*cos(2*pi*y)*exp(-z) + exp(-10*((x-0.5)^2+(y-0.5)^2+(z-0.5)^2))";
const char* const source_text =
    "(5*pi^2-1)*sin(pi*x)*cos(2*pi*y)*exp(-z)"
    " + (60-400*((x-0.5)^2+(y-0.5)^2+(z-0.5)^2))*exp(-10*((x-0.5)^2+(y-0.5)^2+(z-0.5)^2))";

class Poisson {
 public:
  Poisson(int level, const Function<3>& boundary_values) {
    GridGenerator::hyper_cube(mesh_);
    mesh_.refine_global(level);
    dofs_.distribute_dofs(element_);
    VectorTools::interpolate_boundary_values(dofs_, 0, boundary_values, constraints_);
    constraints_.close();
    DynamicSparsityPattern couplings(dofs_.n_dofs());
    DoFTools::make_sparsity_pattern(dofs_, couplings, constraints_, false);
    pattern_.copy_from(couplings);
  }

  /// What a time-dependent solver does at every step.
  [[nodiscard]] Vector<double> load_vector(const Function<3>& source) const {
    Vector<double> load(dofs_.n_dofs());
    VectorTools::create_right_hand_side(dofs_, quadrature_, source, load);
    return load;
  }

  void assemble(const Function<3>& source) {
    matrix_.reinit(pattern_);
    load_.reinit(dofs_.n_dofs());
    FEValues<3> shapes(element_, quadrature_,
                       update_values | update_gradients | update_quadrature_points | update_JxW_values);
    const unsigned int size = element_.n_dofs_per_cell();
    FullMatrix<double> cell_matrix(size, size);
    Vector<double> cell_load(size);
    std::vector<types::global_dof_index> indices(size);
    std::vector<double> sources(quadrature_.size());
    for (const auto& cell : dofs_.active_cell_iterators()) {
      shapes.reinit(cell);
      source.value_list(shapes.get_quadrature_points(), sources);
      cell_matrix = 0;
      cell_load = 0;
      for (const unsigned int q : shapes.quadrature_point_indices()) {
        for (const unsigned int i : shapes.dof_indices()) {
          for (const unsigned int j : shapes.dof_indices())
            cell_matrix(i, j) += shapes.shape_grad(i, q) * shapes.shape_grad(j, q) * shapes.JxW(q);
          cell_load(i) += shapes.shape_value(i, q) * sources[q] * shapes.JxW(q);
        }
      }
      cell->get_dof_indices(indices);
      constraints_.distribute_local_to_global(cell_matrix, cell_load, indices, matrix_, load_);
    }
  }

  const Vector<double>& solve() {
    solution_.reinit(dofs_.n_dofs());
    SolverControl control(1000, 1e-10 * load_.l2_norm());
    PreconditionSSOR<SparseMatrix<double>> preconditioner;
    preconditioner.initialize(matrix_, 1.2);
    SolverCG<Vector<double>>(control).solve(matrix_, solution_, load_, preconditioner);
    constraints_.distribute(solution_);
    return solution_;
  }

  [[nodiscard]] double error(const Function<3>& exact, VectorTools::NormType norm) const {
    Vector<double> by_cell(mesh_.n_active_cells());
    VectorTools::integrate_difference(dofs_, solution_, exact, by_cell, QGauss<3>(degree + 2), norm);
    return VectorTools::compute_global_error(mesh_, by_cell, norm);
  }

 private:
  Triangulation<3> mesh_;
  FE_Q<3> element_{degree};
  QGauss<3> quadrature_{degree + 1};
  DoFHandler<3> dofs_{mesh_};
  AffineConstraints<double> constraints_;
  SparsityPattern pattern_;
  SparseMatrix<double> matrix_;
  Vector<double> load_;
  Vector<double> solution_;
};

void show_convergence(const Function<3>& solution, const Function<3>& source) {
  std::printf("%8s %10s %6s %10s %6s\n", "dofs", "L2 error", "order", "H1 error", "order");
  std::array<double, 2> errors{};
  std::array<double, 2> orders{};
  for (int level = 1; level <= finest_level; ++level) {
    Poisson problem(level, solution);
    problem.assemble(source);
    std::printf("%8zu", std::size_t(problem.solve().size()));
    for (const int k : {0, 1}) {
      const double error = problem.error(solution, k == 0 ? VectorTools::L2_norm : VectorTools::H1_seminorm);
      if (level == 1) {
        std::printf(" %10.3e %6s", error, "-");
      } else {
        orders[k] = std::log2(errors[k] / error);
        std::printf(" %10.3e %6.2f", error, orders[k]);
      }
      errors[k] = error;
    }
    std::printf("\n");
  }
  if (!(std::abs(orders[0] - (degree + 1)) < 0.2 && std::abs(orders[1] - degree) < 0.2))
    throw std::runtime_error("the orders of convergence are not the expected ones");
}

/// Prints the median times of `work` for the contenders 0 and 1, which take turns.
template <class Work>
void compare(const char* title, Work work) {
  constexpr int rounds = 7;
  std::array<std::vector<double>, 2> times;
  for (int turn = 0; turn < 2 * rounds; ++turn) {
    const auto start = std::chrono::steady_clock::now();
    work(turn % 2);
    times[turn % 2].push_back(
        std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count());
  }
  for (std::vector<double>& each : times) std::sort(each.begin(), each.end());
  const double parser = times[0][rounds / 2];
  const double deck = times[1][rounds / 2];
  std::printf("%-24s %14.1f %10.1f %7.2f\n", title, parser, deck, parser / deck);
}

Vector<double> solve_from_scratch(const Function<3>& solution, const Function<3>& source) {
  Poisson problem(finest_level, solution);
  problem.assemble(source);
  return problem.solve();
}

void show_times(const char* path, const Function<3>& solution, const Function<3>& source) {
  const char* const constants = "pi=3.141592653589793";
  const FunctionParser<3> parsed_source(source_text, constants, "x,y,z");
  const std::array<const Function<3>*, 2> sources = {{&parsed_source, &source}};
  Poisson problem(finest_level, solution);

  std::printf("\n%-24s %14s %10s %7s\n", "ms, on one thread", "FunctionParser", "deckfn", "ratio");
  compare("right-hand side", [&](int k) { (void)problem.load_vector(*sources[k]); });
  compare("matrix and right side", [&](int k) { problem.assemble(*sources[k]); });

  // The whole solver includes parsing, or opening the deck and compiling.
  std::array<Vector<double>, 2> results;
  compare("whole solver", [&](int k) {
    if (k == 0) {
      results[k] = solve_from_scratch(FunctionParser<3>(solution_text, constants, "x,y,z"),
                                      FunctionParser<3>(source_text, constants, "x,y,z"));
    } else {
      const auto deck = deckfn::Deck::open(path);
      results[k] = solve_from_scratch(DeckFunction<3>(deck, "FUNCT1", 1, false),
                                      DeckFunction<3>(deck, "FUNCT2", 1, false));
    }
  });
  results[0] -= results[1];
  std::printf("\nThe two solutions differ by %.1e at most.\n", results[0].linfty_norm());
  if (!(results[0].linfty_norm() < 1e-9))
    throw std::runtime_error("the deck is not the one that FunctionParser was given");
}

}  // namespace

int main(int argc, char** argv) try {
  const char* path = argc > 1 ? argv[1] : "examples/dealii/poisson.4C.yaml";
  MultithreadInfo::set_thread_limit(1);

  const auto deck = deckfn::Deck::open(path);
  const DeckFunction<3> solution(deck, "FUNCT1");
  const DeckFunction<3> source(deck, "FUNCT2");

  show_convergence(solution, source);
  show_times(path, solution, source);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
