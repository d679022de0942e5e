// A Julia function against the same formula in C.
#include <algorithm>
#include <array>

#include "ir/support/files.h"
#include "tools/benchmark/harness.h"

namespace deckfn::bench {
namespace {

void hole_stress_row(Run& run) {
  using Loop = void (*)(std::size_t count, const double* x, const double* y, double t, double* out);
  constexpr std::size_t components = 6;
  const Array x = Array::random(batch_size, 1, -4, 4);
  const Array y = Array::random(batch_size, 2, 1, 4);
  const double t = 0.75;
  const Array own(components * batch_size);
  const Array peer(components * batch_size);

  const Deck deck = open_deck(DECKFN_BENCHMARK_DIR "/../../examples/coreform/plate.iga", options_for(run));
  const Kernel kernel = compile(deck, "hole_stress", "x[], y[], t", "f[6]");
  const std::array<deckfn_input, 3> inputs = {{{x.data(), 1}, {y.data(), 1}, {&t, 0}}};
  std::array<deckfn_output, components> outputs{};
  for (std::size_t i = 0; i < components; ++i) outputs[i] = {&own[i * batch_size], 1};

  std::vector<std::function<void()>> contenders = {[&] {
    ok(deckfn_eval(kernel.get(), batch_size, inputs.data(), inputs.size(), outputs.data(), components));
  }};
  // gcc vectorises the loop only if it is kept from merging sin and cos. The faster of the two counts.
  for (const char* more_flags : {"", " -fno-builtin-sin"}) {
    const auto loop =
        reinterpret_cast<Loop>(build_c(run, ir::read_file(DECKFN_BENCHMARK_DIR "/coreform_peer.c"),
                                       best_c_flags(run) + more_flags, "hole_stress"));
    contenders.emplace_back([&, loop] { loop(batch_size, x.data(), y.data(), t, peer.data()); });
  }
  const std::vector<double> times = race(contenders);
  const double in_c = std::min(times[1], times[2]);
  const std::string name = "plate with a hole in Julia against compiled C";
  require_same_values(own, peer, name);
  run.report(
      {name, in_c / times[0], at_least(1), versus(times[0] / batch_size, in_c / batch_size) + " a point"});
}

const Group julia_group("julia", hole_stress_row);

}  // namespace
}  // namespace deckfn::bench
