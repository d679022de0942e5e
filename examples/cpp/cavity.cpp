// Evaluates the functions of a deck from C++. Usage: cavity_cpp examples/cavity.4C.yaml
#include <cstdio>
#include <deckfn.hpp>
#include <vector>

int main(int argc, char** argv) try {
  const char* path = argc > 1 ? argv[1] : "examples/cavity.4C.yaml";

  const auto deck = deckfn::Deck::open(path);
  const deckfn::Kernel velocity = deck.compile("FUNCT2", "x[], y[], z[], t", "f[2]");

  const std::vector<double> xyz = {0.1, 0.2, 0, 0.3, 0.3, 0, 0.6, 0.9, 0};
  std::vector<double> u(3), v(3);
  velocity.eval({deckfn::interleaved(xyz, 3), 0.5}, {u, v});

  for (std::size_t i = 0; i < u.size(); ++i) std::printf("velocity %.4f %.4f\n", u[i], v[i]);

  deckfn::Sampler nodes(velocity, {deckfn::interleaved(xyz, 3)});
  for (const double time : {0.5, 1.0}) {
    nodes.eval({time}, {u, v});
    std::printf("at %.1f: %.4f %.4f\n", time, u[0], v[0]);
  }

  deckfn::Options at_once;
  at_once.engine = "auto";
  deckfn::Cursor lid(deckfn::Deck::open(path, at_once).compile("FUNCT1", "x[], t"));
  for (const double x : {0.25, 0.5}) std::printf("lid %.4f\n", lid({x, 0.5}));

  const deckfn::PointFunction viscosity = deck.compile("FUNCT3", "T", "f[1], d(T)[1]").point_function();
  const double temperature = 300;
  double mu[2];
  {
    const deckfn::FloatModesGuard guard;
    viscosity(&temperature, mu);
  }
  std::printf("viscosity %.4e, by T %.4e\n", mu[0], mu[1]);

  deckfn::Options options;
  options.require_finite = true;
  const deckfn::Kernel pole = deckfn::compile_expression("1/(x - a)", "x[], a", "f", options);
  try {
    pole.eval({deckfn::interleaved(xyz, 3).column(0), 0.3}, {u});
  } catch (const deckfn::Error& error) {
    if (error.status() != DECKFN_ERROR_NOT_FINITE) throw;
    std::printf("point %zu is not finite\n", *error.index());
  }
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
