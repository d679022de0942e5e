#include <gmock/gmock.h>

#include <algorithm>
#include <numeric>

#include "tests/runtime/opendihu/opened.h"

namespace deckfn::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

TEST(OpendihuMesh, CountsTheDofsOfEachBasis) {
  const std::string script = block_with("nElements=[3, 2, 1]");
  EXPECT_EQ(Opened(script).block().global_dof_count, 4 * 3 * 2);
  EXPECT_EQ(Opened(script, {.basis = "quadratic"}).block().global_dof_count, 7 * 5 * 3);
  EXPECT_EQ(Opened(script, {.basis = "hermite"}).block().global_dof_count, 4 * 3 * 2 * 8);
  EXPECT_EQ(Opened(block_with("")).block().global_dof_count, 1);
  EXPECT_THAT(Opened(block_with("nElements=('2', 3.9)")).block().nodes, ElementsAre(3, 4, 1));
}

TEST(OpendihuMesh, GivesEachDofToOneRank) {
  const std::string strip = block_with("nElements=[2, 1]");
  EXPECT_THAT(Opened(strip, {.rank = 0, .rank_count = 2}).dofs(), ElementsAre(0, 3));
  EXPECT_THAT(Opened(strip, {.rank = 1, .rank_count = 2}).dofs(), ElementsAre(1, 2, 4, 5));
  EXPECT_THAT(error_of([&] { const Opened refused(strip, {.rank_count = 3}); }),
              HasSubstr("cannot be split into 3"));

  for (const char* basis : {"quadratic", "hermite"}) {
    std::vector<std::int64_t> all;
    for (int rank = 0; rank < 12; ++rank) {
      const auto own =
          Opened(block_with("nElements=[3, 5, 4]"), {.basis = basis, .rank = rank, .rank_count = 12}).dofs();
      all.insert(all.end(), own.begin(), own.end());
    }
    std::ranges::sort(all);
    std::vector<std::int64_t> expected(*basis == 'q' ? 7 * 11 * 9 : 4 * 6 * 5 * 8);
    std::iota(expected.begin(), expected.end(), 0);
    EXPECT_EQ(all, expected);
  }
}

TEST(OpendihuMesh, JoinsUnequalLocalParts) {
  const std::string script =
      block_with("inputMeshIsGlobal=False, nRanks=[2], nElements=[3 - int(sys.argv[-2])]");
  const Opened second(script, {.rank = 1, .rank_count = 2});
  EXPECT_EQ(second.block().global_dof_count, 6);
  EXPECT_THAT(second.dofs(), ElementsAre(3, 4, 5));
  EXPECT_THAT(error_of([&] { const Opened refused(script); }), HasSubstr("'nRanks' makes 2 ranks"));
}

TEST(OpendihuMesh, PlacesNodes) {
  const std::string shifted = block_with("nElements=[1, 1], physicalExtent=2, physicalOffset=[1, 0, 5]");
  EXPECT_THAT(Opened(shifted).positions(), ElementsAre(1, 0, 5, 3, 0, 5, 1, 1, 5, 3, 1, 5));
  const Opened regular(shifted, {.mesh = "regular"});
  EXPECT_THAT(regular.positions(), ElementsAre(0, 0, 0, 2, 0, 0, 0, 2, 0, 2, 2, 0));
  EXPECT_THAT(regular.warnings(), HasSubstr("one spacing"));

  const std::string file =
      "import struct\nopen(__file__ + '.bin', 'wb').write(struct.pack('7d', 9, 1, 2, 0, 3, 4, 0))";
  for (const char* positions :
       {"[[1, 2], (3, 4, 0)]", "[1, 2, 3, 4], nodeDimension=2", "[__file__ + '.bin', [[8, 2]]]"}) {
    const Opened listed(file + block_with(std::string("nElements=1, nodePositions=") + positions));
    EXPECT_THAT(listed.positions(), ElementsAre(1, 2, 0, 3, 4, 0));
  }
}

TEST(OpendihuMesh, CountsTheSharedNodesOfACompositeOnce) {
  const Opened composite(block_with("meshName=['a', 'b']") +
                         "config['Meshes'] = dict(a=dict(nElements=[1, 1]),"
                         " b=dict(nElements=[2, 1], physicalOffset=[1.000009, 0]))");
  EXPECT_EQ(composite.block().global_dof_count, 8);
  EXPECT_THAT(composite.block().nodes, ElementsAre(2, 2, 1));
  EXPECT_THAT(composite.dofs(), ElementsAre(0, 1, 2, 3, 5, 6, 8, 9));
}

TEST(OpendihuMesh, TakesTheHostsDofs) {
  const Opened opened(callback_with("  for i, dof in enumerate(dofs): values[i] = dof + n_dofs") +
                      block_with("nElements=9"));
  const std::vector<std::int64_t> dofs = {7, 2, 9, 10};
  EXPECT_EQ(deckfn_fields_set_dofs(opened.get(), 0, dofs.data(), 4), DECKFN_ERROR_ARGUMENT);
  ok(deckfn_fields_set_dofs(opened.get(), 0, dofs.data(), 3));
  opened.run();
  EXPECT_THAT(opened.values(), ElementsAre(17, 12, 19));
  ok(deckfn_fields_set_dofs(opened.get(), 0, nullptr, 0));
  ok(deckfn_fields_advance(opened.get(), 0, 0, 1));
}

TEST(OpendihuMesh, EvaluatesAnotherDecksFunctionAtTheNodes) {
  const Opened opened(block_with("nElements=[1, 1], physicalExtent=[2, 3], numberTimeSteps=2"),
                      {.basis = "hermite"});
  const Deck deck = Deck::of_text("FUNCT1:\n- SYMBOLIC_FUNCTION_OF_SPACE_TIME: x^2*y+t\n", "deck.4C.yaml");
  EXPECT_EQ(deckfn_fields_set_function(opened.get(), 0, deck.get(), "FUNCT2", nullptr), DECKFN_ERROR_REQUEST);
  ok(deckfn_fields_set_function(opened.get(), 0, deck.get(), "FUNCT1", nullptr));
  opened.run();
  const Numbers values = opened.values();
  EXPECT_THAT(Numbers(values.begin() + 12, values.end()), ElementsAre(12.5, 12 * 2, 4 * 3, 4 * 2 * 3));
  EXPECT_EQ(opened.field().engine, DECKFN_FIELD_FUNCTION);
}

}  // namespace
}  // namespace deckfn::testing
