#include <dlfcn.h>
#include <gmock/gmock.h>

#include <cfenv>
#include <clocale>
#include <csignal>
#include <thread>

#include "tests/runtime/opendihu/opened.h"

namespace deckfn::testing {
namespace {

using ::testing::DoubleNear;
using ::testing::Each;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Pair;
using ::testing::Pointwise;

std::string script_around(const std::string& body) {
  return R"(import collections, math, types, numpy as np
Pair = collections.namedtuple('Pair', 'low high')
pair, settings, calls, rows = Pair(1, 5), types.SimpleNamespace(gain=2), [], [[i, i / 2] for i in range(30)]
class Shape:
  width = 3
  def at(self, x): return x / self.width
  @property
  def ticking(self): calls.append(0); return len(calls)
shape = Shape()
)" + callback_with(body) +
         block_with("nElements=2999, numberTimeSteps=3, additionalArgument={'a': 2}");
}

/// Runs the callback on both engines, on 24 dofs of a large mesh. Gives the reason if it was not compiled.
std::string reason_if_equal(const std::string& body) {
  const Opened python(script_around(body), {.engine = "python", .dofs = 24});
  const Opened automatic(script_around(body), {.dofs = 24});
  python.run();
  automatic.run();
  EXPECT_THAT(automatic.values(), Pointwise(DoubleNear(1e-12), python.values())) << body;
  return automatic.field().reason;
}

TEST(OpendihuCallback, CompilesPlainMathsInEachOfItsForms) {
  for (const char* body : {
           "  pass",
           "  values[:] = [dof * time + 1 for dof in dofs]",
           "  for dof in dofs: values[dof] = pair.high * dof + shape.at(dof) * arg.get('a')",
           "  for i, old in enumerate(values): values[i] = old / 2 + i",
           "  for i, dof in zip(range(len(values)), dofs): values[i] = rows[dof][1] + rows[-dof][0]",
           "  for i in range(len(values) - 1, 2, -2): values[i] += dofs[i // 3]",
           "  for i in range(12): values[i + 12] = values[i] + i",
           "  for i in range(8):\n    for c in range(3): values[3 * i + c] = i * 10**c",
           R"(  for i in range(24): values[i] = i * i // 3 + 1
  for i in range(24): values[i] *= i * i // 3 + 1
  values[0] = -1)",
           "  if step:\n    for i in range(24): values[i] = (lambda x, y=2: x * y)(i) * 0.5 * 10**30 / 1e30",
           R"(  calls.append(1); settings.gain += 1; arg['a'] *= 2
  for i in range(24): values[i] += len(calls) * settings.gain + arg['a'] * i)",
           R"(  late = None if step else 3
  def g(x):
    'A docstring.'
    if late is None: return 0
    return math.exp(-x / late)
  for i in range(24): values[i] += g(i))",
           R"(  for i in range(24): values[i] = -i
  for i in range(24): values[i] = math.atan2(values[i] * 0, -1))",
           "  dofs.reverse()\n  for i in range(24): values[i] += dofs[i] * step",
           "  for i in range(24):\n    if i > 30: raise ValueError(f'{i}')\n    values[i] = i and 12 // i",
           "  for i in range(24): values[i] = math.hypot(i % 3, i // 4, 6) <= 7",
           R"(  for y in range(4):
    for x in range(6): values[6 * y + x] += x * y + rows[y][1] * rows[x][0])",
           R"(  for x in range(4):
    s = x / 2
    for y in range(6): values[4 * y + x] += s * y + dofs[4 * y + x])",
           "  for y in range(1, 3):\n    for x in range(6, 0, -1): values[8 * y + x] += values[x] + x * y",
           R"(  for y in range(4):
    if y == step: continue
    for x in range(6):
      if x == y: continue
      values[6 * y + x] += 1)",
           "  for y in range(4):\n    values[y] = y\n    for x in range(5): values[4 + 5 * y + x] = x",
           "  for y in range(4):\n    s = y\n    for x in range(6): s += x; values[6 * y + x] = s",
           "  for y in range(4):\n    for x in range(6):\n      if x > y: break\n      values[6 * y + x] = x",
           "  for i in range(4):\n    for m in range(6): values[i] += m * i",
       }) {
    EXPECT_EQ(reason_if_equal(body), "") << body;
  }
}

TEST(OpendihuCallback, LeavesToCPythonWhatItCannotProve) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"  s = 0\n  for i in range(24): s += i; values[i] = s",
       "settings.py:12: 's' is read before it is set"},
      {"  for i in range(1, 24): values[i] = values[i - 1] + 1", "another turn may write"},
      {"  for i in range(24): values[i * i % 24] = i", "an index of the values is not"},
      {"  for i in range(24): values[i] = 1\n  values[0] = i", "'i' is set in the loop and used outside it"},
      {"  def g(): return x\n  for i in range(24): x = i; values[i] = g()", "'x' is set in the loop"},
      {"  for i in range(24): calls.append(i); values[i] = len(calls)", "append is not among"},
      {"  for i in range(24): values[i] = shape.ticking", "'ticking' is computed"},
      {"  for i in range(24): values[i] = sum(values) + 1", "an inner loop over"},
      {"  global top\n  for i in range(24): top = values[i] = i", "changes 'top'"},
      {"  for i in range(24):\n    if i > 5: break\n    values[i] = 1", "`break` ends the loop"},
      {"  for i in range(24):\n    if i % 2 == 0: x = i\n    values[i] = x", "no branch has set a value"},
      {"  for i in range(24): values[i] = (i + 3) ** 20 % 7", "an integer is past 2^53"},
      {"  for i in range(24):\n    if i % 2: x = 10**20\n    else: x = 1\n    values[i] = x", "past 2^53"},
      {"  for y in range(4):\n    for x in range(6): values[5 * y + x] += x", "another turn may write"},
      {"  d = collections.OrderedDict(a=1)\n  for i in range(24): values[i] = d['a']", "of an OrderedDict"},
      {"  d = [{'a': k} for k in range(24)]\n  for i in range(24): values[i] = d[i]['a']", "picks a dict"},
      {"  d = [{'a': 1}, {'a': 2}]\n  for i in range(24): values[i] = d[i % 2]['a']", "picks a dict"},
      {"  h = np.float32(0.1)\n  for i in range(24): values[i] = h * i", "not with a float32"},
      {"  h = np.ones(24, 'f')\n  for i in range(24): values[i] = h[i]", "picks a float32"},
      {"  try:\n    for i in range(24): values[i] = i\n  finally: pass", "the loop is under `try`"},
      {"  for i in range(24): a = b = np.where(i, 1.0, 2.0); a += 1; values[i] = a + b", "changed in place"},
      {"  for i in range(24): values[i] = sum(g(i) for g in (lambda x: x * m for m in (1, 2)))",
       "a generator makes functions"},
      {"  for i in range(24): values[i] = np.sum(np.array((1, 2))[i > 3])", "a bool as the index"},
      {"  values[:] = sorted(dofs)", "'values' is used other than in a `for` loop"},
  };
  for (const auto& [body, reason] : cases) EXPECT_THAT(reason_if_equal(body), HasSubstr(reason));
  EXPECT_THAT(error_of([&] { Opened(script_around(cases[0].first), {.engine = "native"}).run(); }),
              HasSubstr("settings.py:10:1: error: the callback of the field 'u' needs CPython for each dof"));
}

TEST(OpendihuCallback, SeesEachChangeAtOnce) {
  const std::string changes =
      "  global gain, op, table, helper, k\n  if step == 0: gain, op, table, helper, k = 2, math.sin, [0.5] "
      "* 30, lambda x, y=1: x + y, 2\n";
  const std::string loop =
      "\n  for i in range(20): values[i + k] += op(i) * gain + table[i * i % 30] + table[i] + helper(i) + (i "
      "+ 1) ** k + pair.low + abs(-i) + shape.at(i)";
  for (const char* change :
       {"gain = 2.5", "gain = np.float64(3)", "op = math.cos", "table[4] = 7.0", "table[4] = 7",
        "table.insert(0, 1.0)", "helper = lambda x: -x", "helper.__defaults__ = (5,)",
        "helper.__code__ = (lambda x, y: x * y).__code__", "k = 3", "k = 0", "Shape.width = 5",
        "shape.width = 7", "Shape.at = lambda self, x: x * x", "globals()['abs'] = float",
        "globals()['pair'] = Pair(8, 9)", "dofs.reverse(); table = dofs + dofs"})
    EXPECT_EQ(reason_if_equal(changes + "  if step == 1: " + change + loop), "") << change;
  EXPECT_THAT(reason_if_equal(changes + "  if step == 1: Shape.width = Shape.ticking" + loop),
              HasSubstr("'width' is computed"));
  EXPECT_THAT(reason_if_equal(changes + "  if step == 1: gain = 2**60" + loop + " + gain * i % 7"),
              HasSubstr("past 2^53"));
  EXPECT_EQ(reason_if_equal("  def g(n_dofs, n, step, time, values, dofs, arg): pass\n  for i in range(24): "
                            "values[i] += i\n  if step: f.__code__ = g.__code__"),
            "");
}

TEST(OpendihuCallback, ReadsALoopOnceForAllStepsAndInstances) {
  const Opened opened(R"(
plan = sys.modules["_deckfn_opendihu.plan"].Plan
walks, walk = [], plan.__init__
def counted(*arguments):
  walks.append(0)
  walk(*arguments)
def make(gain):
  def f(n_dofs, n, step, time, values, dofs, fibre):
    plan.__init__ = counted
    for i in range(len(values)): values[i] = gain * dofs[i] / n[0] + fibre * time
    plan.__init__ = walk
    values[0] = len(walks)
  return dict(PrescribedValues=dict(nElements=9, additionalArgument=gain + 1, fieldVariables1=[dict(callback=f)]))
config = dict(MultipleInstances=dict(nInstances=5, instances=[make(gain) for gain in range(5)])))",
                      {.engine = "native"});
  opened.run();
  EXPECT_EQ(opened.values(4)[0], 1);
  EXPECT_EQ(opened.values(4)[5], 2 + (5 * 0.9));
}

TEST(OpendihuCallback, ChoosesByTheSizeOfTheWholeMesh) {
  const auto field_of = [](int elements, const Opened::Choices& choices) {
    const Opened opened(callback_with("  for i in range(len(values)): values[i] = dofs[i] * time") +
                            block_with("numberTimeSteps=50, nElements=" + std::to_string(elements)),
                        choices);
    opened.run();
    EXPECT_EQ(opened.values()[1], 0.98);
    return std::pair(opened.field().cpython_call_count, std::string(opened.field().reason));
  };
  EXPECT_THAT(field_of(9, {}), Pair(50, "it is faster there, on a mesh of 10 dofs"));
  EXPECT_THAT(field_of(9, {.engine = "native"}), Pair(0, ""));
  EXPECT_THAT(field_of(1000, {.rank_count = 500}), Pair(0, ""));
}

TEST(OpendihuCallback, GivesUpWhereEachCallNeedsAnotherReading) {
  const auto reason = [](int elements) {
    const Opened opened(callback_with("  for i in range(step + 1): values[i] = i * i / 3 + i") +
                        block_with("numberTimeSteps=100, nElements=" + std::to_string(elements)));
    opened.run();
    EXPECT_EQ(opened.values()[99], (99 * 33) + 99);
    return std::string(opened.field().reason);
  };
  EXPECT_THAT(reason(500), HasSubstr("change too often"));
  EXPECT_EQ(reason(5000), "");
}

TEST(OpendihuCallback, RaisesWhereNumpyDoes) {
  for (const char* line :
       {"x = np.where(i > 1, 1, 2); x *= 0.5; values[i] = x", "values[i] = float(np.array((1, 2))[i > 1])",
        "values[i] = round(np.where(i, 1.0, 2.0))"}) {
    const Opened opened("import numpy as np\n" + callback_with(std::string("  for i in dofs: ") + line) +
                        block_with("nElements=999"));
    EXPECT_EQ(deckfn_fields_step(opened.get(), nullptr), DECKFN_ERROR_DOMAIN) << line;
  }
}

TEST(OpendihuCallback, RaisesWherePythonDoesAndRunsItsStartOnce) {
  const Opened opened(
      callback_with(
          "  arg.append(0)\n  for i in range(len(values)):\n    values[i] += len(arg) / (2 - i + 8 * step)") +
          block_with("nElements=3, additionalArgument=[]"),
      {.engine = "native"});
  EXPECT_EQ(deckfn_fields_step(opened.get(), nullptr), DECKFN_ERROR_DOMAIN);
  EXPECT_THAT(deckfn_last_error(),
              HasSubstr("settings.py:4:18: error: in step 0, the callback of the field 'u' "
                        "raised ZeroDivisionError: division by zero"));
  EXPECT_THAT(opened.values(), ElementsAre(0.5, 1, 0, 0));
  ok(deckfn_fields_step(opened.get(), nullptr));
  EXPECT_THAT(opened.values(), ElementsAre(0.5 + (2. / 10), 1 + (2. / 9), 2. / 8, 2. / 7));
  EXPECT_EQ(opened.field().cpython_call_count, 1);
}

TEST(OpendihuCallback, RefusesWhatIsNotAListOfRealNumbers) {
  for (const std::string spoil : {"values[1] = None", "values[1] = '2'", "values[1] = 1j", "values.pop()"}) {
    EXPECT_THAT(error_of([&] { Opened(callback_with("  " + spoil) + block_with("nElements=1")).run(); }),
                HasSubstr("the field 'u' has spoilt the list of values"));
  }
}

TEST(OpendihuInterpreter, IsNotLoadedWhereCodeIsForbidden) {
  const Options options = make_options();
  ok(deckfn_options_set_allow_code(options.get(), 0));
  const void* before = dlsym(RTLD_DEFAULT, "Py_IsInitialized");
  EXPECT_THAT(error_of([&] { const Opened refused(block_with(""), {.options = options}); }),
              HasSubstr("the options forbid running code"));
  EXPECT_EQ(dlsym(RTLD_DEFAULT, "Py_IsInitialized"), before);
}

TEST(OpendihuInterpreter, ServesThreadsAndLeavesTheHostAlone) {
  const auto handler_of = [](int signal) {
    struct sigaction action{};
    sigaction(signal, nullptr, &action);
    return action.sa_handler;
  };
  const auto interrupt = handler_of(SIGINT);
  const auto broken_pipe = handler_of(SIGPIPE);
  const std::string locale = std::setlocale(LC_ALL, nullptr);
  const std::string script = "import signal\n" +
                             callback_with("  for i in dofs: values[i] += min(1e308 * (i + 9), 1)") +
                             block_with("nElements=50, numberTimeSteps=20");
  std::vector<Numbers> results(4);
  std::vector<std::jthread> threads;
  for (std::size_t i = 0; i < results.size(); ++i) {
    threads.emplace_back([&, i] {
      feenableexcept(FE_OVERFLOW | FE_INVALID | FE_DIVBYZERO);
      const Opened opened(script, {.engine = i % 2 == 0 ? "native" : "python"});
      opened.run();
      results[i] = opened.values();
    });
  }
  threads.clear();
  EXPECT_THAT(results, Each(Numbers(51, 20)));
  EXPECT_EQ(handler_of(SIGINT), interrupt);
  EXPECT_EQ(handler_of(SIGPIPE), broken_pipe);
  EXPECT_EQ(std::setlocale(LC_ALL, nullptr), locale);
}

}  // namespace
}  // namespace deckfn::testing
