#include <gmock/gmock.h>

#include "tests/runtime/opendihu/opened.h"

namespace deckfn::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using Round = Opened::Round;

/// `block(callback, ...)` is a term with one field on two nodes.
const std::string terms = R"(
def count(n_dofs, n, step, time, values, dofs, arg):
  for i in range(len(values)): values[i] += arg
def block(callback=None, **options):
  fields = [dict(callback=callback)]
  return dict(PrescribedValues={'nElements': 1, 'numberTimeSteps': 1, 'fieldVariables1': fields, **options})
)";

TEST(OpendihuStepping, CountsStepsAsOpendihuDoes) {
  const auto steps = [](const std::string& options) { return Opened(block_with(options)).run().size(); };
  EXPECT_EQ(steps(""), 10);
  EXPECT_EQ(steps("numberTimeSteps=3, timeStepWidth=0.1"), 3);
  EXPECT_EQ(steps("numberTimeSteps=0, timeStepWidth=1, endTime=1.09"), 1);
  EXPECT_EQ(steps("timeStepWidth=1, endTime=1.11"), 2);
  EXPECT_EQ(steps("timeStepWidth=-1, endTime=0.005"), 5);
  const Opened negative(block_with("numberTimeSteps=2,\n endTime=-3"));
  EXPECT_THAT(negative.warnings(), HasSubstr("settings.py:3:2: warning: 'endTime' must be above 0"));
  EXPECT_THAT(negative.run(), ElementsAre(Round{0, 0, 0}, Round{0, 1, 0.5}));
  EXPECT_EQ(deckfn_fields_step(negative.get(), nullptr), DECKFN_ERROR_ARGUMENT);
}

TEST(OpendihuStepping, HandsSpansDownThroughSchemes) {
  EXPECT_THAT(Opened(terms + "config = dict(StrangSplitting=dict(endTime=8, numberTimeSteps=2, Term1=block(),"
                             " Term2=dict(MapDofs=block(numberTimeSteps=2))))")
                  .run(),
              ElementsAre(Round{0, 0, 0}, Round{1, 0, 0}, Round{1, 1, 2}, Round{0, 0, 2}, Round{0, 0, 4},
                          Round{1, 0, 4}, Round{1, 1, 6}, Round{0, 0, 6}));
  EXPECT_THAT(
      Opened(
          terms +
          "config = dict(MultipleCoupling=dict(numberTimeSteps=2, Term1=block(), Term2={}, Term3=block()))")
          .run(),
      ElementsAre(Round{0, 0, 0}, Round{1, 0, 0}, Round{1, 0, 0.25}, Round{0, 0, 0.5}, Round{1, 0, 0.5},
                  Round{1, 0, 0.75}));
  // The width 0.3 is first rounded to 0.25 against the block's own end time.
  EXPECT_EQ(Opened(terms + "config = dict(Coupling=dict(endTime=3, numberTimeSteps=1, Term2={},"
                           " Term1=block(numberTimeSteps=0, timeStepWidth=0.3)))")
                .run()
                .size(),
            12);
}

TEST(OpendihuStepping, RepeatsACallOverEachStep) {
  EXPECT_THAT(Opened(terms + "config = dict(RepeatedCall=dict(endTime=6, timeStepWidth=2, **block()))").run(),
              ElementsAre(Round{0, 0, 0}, Round{0, 0, 2}, Round{0, 0, 4}));
}

TEST(OpendihuStepping, EndsASpanAtItsStartPlusItsWidth) {
  const auto rounds = Opened(terms +
                             "config = dict(Coupling=dict(endTime=2, timeStepWidth=0.1, Term2={}, "
                             "Term1=block(numberTimeSteps=10)))")
                          .run();
  EXPECT_EQ(std::get<2>(rounds[22]), 0.2 + (0.2 * ((0.2 + 0.1) - 0.2)));
  EXPECT_GT(std::get<2>(rounds[22]), 0.22);
}

TEST(OpendihuStepping, WarnsOnceOfDataThatASkippedSolverWouldGive) {
  const auto warnings = [](const std::string& config) {
    return Opened(terms + "config = " + config).warnings();
  };
  const std::string coupling =
      "dict(Coupling=dict(Term1=dict(Heun=dict(additionalSlotNames=['v'])), Term2=block(slotNames=";
  for (const char* rest :
       {"['w']), connectedSlotsTerm1To2=[0, 0]))", "['v'])))", "['w'])), connectedSlots=[('v', 'w')])",
        "['v']), connectedSlotsTerm1To2={3: 0}))"}) {
    const std::string text = warnings(coupling + rest);
    EXPECT_THAT(text, HasSubstr("the field 'a' is connected to a solver that deckfn skips")) << rest;
    EXPECT_EQ(text.find("warning:"), text.rfind("warning:"));
  }
  EXPECT_EQ(warnings(coupling + "['w']), connectedSlotsTerm1To2=[None], connectedSlotsTerm2To1=[0]))"), "");
  EXPECT_EQ(warnings("dict(Coupling=dict(Term1={}, Term2=block(), connectedSlotsTerm1To2=[0]))"), "");
  EXPECT_THAT(warnings("dict(PreciceAdapter=block())"), HasSubstr("does not couple through preCICE"));
}

TEST(OpendihuStepping, RunsEachInstanceOnItsRanks) {
  const std::string script =
      terms +
      "config = dict(MultipleInstances=dict(nInstances=3, instances="
      "[dict(ranks=[i % 2], **block(count, additionalArgument=i + 1)) for i in range(5)]))";
  const Opened first(script, {.rank = 0, .rank_count = 2});
  EXPECT_EQ(first.run().size(), 2);
  EXPECT_THAT(first.values(1), ElementsAre(3, 3));
  EXPECT_EQ(deckfn_fields_block_count(Opened(script, {.rank = 1, .rank_count = 2}).get()), 1);
}

TEST(OpendihuStepping, CountsTheRanksOfInnerInstancesWithinTheOuterOne) {
  const std::string script = terms + R"(
inner = dict(nInstances=2, instances=[None, dict(ranks=[0], **block())])
config = dict(MultipleInstances=dict(instances=[dict(ranks=[1, 2], MultipleInstances=inner)])))";
  for (const int rank : {0, 1, 2})
    EXPECT_EQ(Opened(script, {.rank = rank, .rank_count = 3}).run().size(), rank == 1 ? 1 : 0);
}

TEST(OpendihuStepping, MovesValuesBetweenConnectedSlots) {
  const auto second_term = [](const std::string& name, const std::string& in_coupling,
                              const std::string& in_config) {
    const Opened opened(terms + "config = dict(Coupling=dict(numberTimeSteps=2," +
                        " Term1=block(count, additionalArgument=1, slotNames=['a'])," +
                        " Term2=block(count, additionalArgument=10, slotNames=['" + name + "']), " +
                        in_coupling + "), " + in_config + ")");
    opened.run();
    return opened.values(1)[0];
  };
  EXPECT_EQ(second_term("b", "connectedSlotsTerm1To2=[None]", ""), 20);
  EXPECT_EQ(second_term("b", "connectedSlotsTerm1To2=[0]", ""), 12);
  EXPECT_EQ(second_term("b", "connectedSlotsTerm1To2={0: 0}, connectedSlotsTerm2To1=[0]", ""), 22);
  EXPECT_EQ(second_term("b", "", "connectedSlots=[('a', 'b')]"), 12);
  EXPECT_EQ(second_term("a", "", ""), 22);
}

TEST(OpendihuStepping, LetsAHostReadAndWriteSlots) {
  const Opened opened(
      terms + "config = block(count, additionalArgument=1, slotNames=['stress'], numberTimeSteps=2)",
      {.components = 2});
  std::size_t slot = 0;
  EXPECT_THAT(error_of([&] { ok(deckfn_fields_find_slot(opened.get(), "stres", &slot)); }),
              HasSubstr("did you mean 'stress'?"));
  ok(deckfn_fields_find_slot(opened.get(), "stress", &slot));
  Numbers exchanged = {10, 20};
  EXPECT_EQ(deckfn_fields_write_slot(opened.get(), slot, exchanged.data(), 1), DECKFN_ERROR_ARGUMENT);
  ok(deckfn_fields_write_slot(opened.get(), slot, exchanged.data(), 2));
  ok(deckfn_fields_advance(opened.get(), 0, 5, 6));
  ok(deckfn_fields_read_slot(opened.get(), slot, exchanged.data(), 2));
  EXPECT_THAT(exchanged, ElementsAre(12, 22));
  EXPECT_THAT(opened.values(), ElementsAre(12, 2, 22, 2));
}

TEST(OpendihuSettings, RefusesBadSettingsAtTheirPlace) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"", "does not set the global 'config'"},
      {"x = 1\nconfig = {]", "settings.py:2:11: error: SyntaxError"},
      {"x = 1\ny = x / 0", "settings.py:2:5: error: the script raised ZeroDivisionError"},
      {"sys.exit(3)", "the script raised SystemExit: 3"},
      {"config = {'Coupling': {}}", "settings.py:1:1: error: 'config' has no 'PrescribedValues'"},
      {"config = {'PrescribedValues': 3}", "settings.py:1:11: error: 'PrescribedValues' must be a dict"},
      {block_with("\nmeshName='plat'") + "config['Meshes'] = {'plate': {}}",
       "settings.py:3:1: error: there is no mesh 'plat' under 'Meshes'; did you mean 'plate'?"},
      {block_with("\nendTime='soon'"),
       "settings.py:3:1: error: 'endTime' must be a finite number, not 'soon'"},
      {block_with("\nexelem='a.exelem', exnode='a.exnode'"),
       "settings.py:3:1: error: 'exelem' describes an unstructured mesh"},
      {block_with("nodePositions=[[0], [1]], elements=[[0, 1]]"),
       "'elements' describes an unstructured mesh"},
      {"f = 5" + block_with(""), "'callback' must be a function or None"},
      {block_with("nElements=2, nodePositions=[[0], [1]]"), "it has 2 nodes, but the mesh has 3"},
      {block_with("nElements=[10**30] * 3"), "more than the limit of 1000000000000 dofs"},
      {block_with("nElements=[1000] * 3"), "more than the limit of 500000000 values"},
      {block_with("timeStepWidth=1e-300"), "time steps are more than the limit"},
      {terms + "config = block()\nfor _ in range(99): config = dict(a=config, b=config)",
       "100000 blocks and fields"},
      {terms + "config = block()\nconfig['MapDofs'] = config", "nested deeper than the limit of 200"},
  };
  for (const auto& [script, message] : cases)
    EXPECT_THAT(error_of([&text = script] { const Opened refused(text); }), HasSubstr(message));
}

}  // namespace
}  // namespace deckfn::testing
