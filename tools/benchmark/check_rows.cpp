// What checking the uses costs on a deck with a large mesh, at its worst: every node must be looked at.
#include <fmt/core.h>
#include <unistd.h>

#include <stdexcept>

#include "tools/benchmark/harness.h"

namespace deckfn::bench {
namespace {

/// A block of a million nodes, all of which have an initial field that is finite at each but not between
/// them.
std::string deck_with_mesh(bool legacy) {
  constexpr int side = 100;
  constexpr int count = side * side * side;
  std::string text;
  const auto section = [&](const char* name) {
    text += legacy ? fmt::format("--{}\n", name) : fmt::format("{}:\n", name);
  };
  const auto item = [&](const std::string& line) {
    text += legacy ? line + "\n" : fmt::format("  - \"{}\"\n", line);
  };
  section("FUNCT1");
  item("SYMBOLIC_FUNCTION_OF_SPACE_TIME sin(pi*z)*x/sqrt((x-0.505)^2+(y-0.505)^2)");
  section("DESIGN VOL INITIAL FIELD CONDITIONS");
  item("E 1 FIELD ScaTra FUNCT 1");
  section("DVOL-NODE TOPOLOGY");
  for (int i = 1; i <= count; ++i) item(fmt::format("NODE {} DVOL 1", i));
  section("NODE COORDS");
  for (int i = 0; i < count; ++i) {
    const auto along = [&](int stride) { return 0.01 * static_cast<double>((i / stride) % side); };
    item(fmt::format("NODE {} COORD {:.15e} {:.15e} {:.15e}", i + 1, along(1), along(side),
                     along(side * side)));
  }
  section("TRANSPORT ELEMENTS");
  for (int i = 1; i <= count; ++i)
    item(fmt::format("{0} TRANSP HEX8 {0} {0} {0} {0} {0} {0} {0} {0} MAT 1 TYPE Std", i));
  return text;
}

void check_large_decks(Run& run) {
  for (const bool legacy : {true, false}) {
    const std::string name = legacy ? "mesh.dat" : "mesh.4C.yaml";
    const std::string path = run.scratch + name;
    write_text(path, deck_with_mesh(legacy));
    const auto survey = [&] {
      const deckfn_usage* usage = nullptr;
      ok(deckfn_survey(open_deck(path, options_for(run)).get(), DECKFN_SURVEY_CHECK, nullptr, nullptr,
                       &usage));
      const std::shared_ptr<const deckfn_usage> owner(usage, deckfn_usage_free);
      if (usage->use_count != 1) throw std::runtime_error(name + ": the use was not found");
    };
    const auto times =
        race({survey, [&] { shell(fmt::format("grep -c FUNCT '{0}' >'{0}.count'", path)); }}, 4);
    run.report({fmt::format("time to check a million nodes of {} against grep -c", name), times[0] / times[1],
                at_most(10), versus(times[0], times[1])});
    unlink(path.c_str());
  }
}

const Group check_group("check", check_large_decks);

}  // namespace
}  // namespace deckfn::bench
