// Solves the heat equation with a manufactured source. It shows the order of convergence, and times the whole
// solver with deal.II's FunctionParser and with deckfn's.
#include <deal.II/base/function_parser.h>
#include <deal.II/base/multithread_info.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/tria.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/numerics/matrix_tools.h>
#include <deal.II/numerics/vector_tools.h>

#include <chrono>
#include <cstdio>
#include <deckfn/dealii.hpp>

using namespace dealii;

namespace {

constexpr int degree = 2;
constexpr double end_time = 0.5;

// A wave that dies away, and a bump that moves. The source is du/dt - laplace(u).
const char* const solution_text = "exp(-t)*sin(pi*x)*cos(2*pi*y) + exp(-k*((x-t)^2 + (y-0.5)^2))";
const char* const source_text =
    "(5*pi^2 - 1)*exp(-t)*sin(pi*x)*cos(2*pi*y)"
    " + (2*k*(x-t) + 4*k - 4*k^2*((x-t)^2 + (y-0.5)^2))*exp(-k*((x-t)^2 + (y-0.5)^2))";
const char* const constants = "pi=3.141592653589793, k=10";

/// Crank-Nicolson on the unit square. Returns the L2 error at the end.
template <class Parser>
double solve(int level) {
  Parser exact(solution_text, constants, "x,y,t");
  Parser source(source_text, constants, "x,y,t");

  Triangulation<2> mesh;
  GridGenerator::hyper_cube(mesh);
  mesh.refine_global(level);
  const FE_Q<2> element(degree);
  const QGauss<2> quadrature(degree + 1);
  DoFHandler<2> dofs(mesh);
  dofs.distribute_dofs(element);
  DynamicSparsityPattern couplings(dofs.n_dofs());
  DoFTools::make_sparsity_pattern(dofs, couplings);
  SparsityPattern pattern;
  pattern.copy_from(couplings);

  const int steps = 4 << level;
  const double step = end_time / steps;
  SparseMatrix<double> mass(pattern), stiffness(pattern), system(pattern);
  MatrixCreator::create_mass_matrix(dofs, quadrature, mass);
  MatrixCreator::create_laplace_matrix(dofs, quadrature, stiffness);
  system.copy_from(mass);
  system.add(step / 2, stiffness);
  // The matrix is the same at every step, so it is factorised once.
  SparseDirectUMFPACK factors;

  Vector<double> u(dofs.n_dofs()), load(dofs.n_dofs()), flux(dofs.n_dofs());
  VectorTools::interpolate(dofs, exact, u);
  for (int n = 1; n <= steps; ++n) {
    source.set_time((n - 0.5) * step);
    VectorTools::create_right_hand_side(dofs, quadrature, source, load);
    stiffness.vmult(flux, u);
    load.sadd(step, -step / 2, flux);
    mass.vmult_add(load, u);

    exact.set_time(n * step);
    std::map<types::global_dof_index, double> boundary_values;
    VectorTools::interpolate_boundary_values(dofs, 0, exact, boundary_values);
    MatrixTools::apply_boundary_values(boundary_values, system, u, load, false);
    if (n == 1) factors.initialize(system);
    factors.vmult(u, load);
  }

  Vector<double> by_cell(mesh.n_active_cells());
  VectorTools::integrate_difference(dofs, u, exact, by_cell, QGauss<2>(degree + 2), VectorTools::L2_norm);
  return VectorTools::compute_global_error(mesh, by_cell, VectorTools::L2_norm);
}

struct Outcome {
  double error = 0;
  double milliseconds = 1e300;

  template <class Parser>
  void add_run(int level) {
    const auto start = std::chrono::steady_clock::now();
    error = solve<Parser>(level);
    const std::chrono::duration<double, std::milli> taken = std::chrono::steady_clock::now() - start;
    milliseconds = std::min(milliseconds, taken.count());
  }
};

}  // namespace

int main() try {
  MultithreadInfo::set_thread_limit(1);
  std::printf("%6s %10s %6s %17s %10s %6s\n", "cells", "L2 error", "order", "FunctionParser ms", "deckfn ms",
              "ratio");
  double order = 0;
  double coarser_error = 0;
  for (int level = 1; level <= 5; ++level) {
    Outcome theirs, ours;
    for (int round = 0; round < (level < 4 ? 25 : 5); ++round) {
      theirs.add_run<dealii::FunctionParser<2>>(level);
      ours.add_run<deckfn::FunctionParser<2>>(level);
    }
    if (!(std::abs(ours.error - theirs.error) < 1e-9)) throw std::runtime_error("the two solutions differ");
    order = level == 1 ? 0 : std::log2(coarser_error / ours.error);
    coarser_error = ours.error;
    std::printf("%6d %10.3e %6.2f %17.2f %10.2f %6.2f\n", 1 << (2 * level), ours.error, order,
                theirs.milliseconds, ours.milliseconds, theirs.milliseconds / ours.milliseconds);
  }
  if (!(order > 1.9)) throw std::runtime_error("the error does not fall at second order");
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
