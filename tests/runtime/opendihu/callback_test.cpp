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
using ::testing::Pointwise;

std::string script_around(const std::string& body) {
  return R"(import collections, math, types
Pair = collections.namedtuple('Pair', 'low high')
pair, settings, calls, rows = Pair(1, 5), types.SimpleNamespace(gain=2), [], [[i, i / 2] for i in range(30)]
class Shape:
  width = 3
  def at(self, x): return x / self.width
  @property
  def ticking(self): calls.append(0); return len(calls)
shape = Shape()
)" + callback_with(body) +
         block_with("nElements=23, numberTimeSteps=3, additionalArgument={'a': 2}");
}

/// Runs the callback on both engines, and gives the reason if it was not compiled.
std::string reason_if_equal(const std::string& body) {
  const Opened python(script_around(body), {.engine = "python"});
  const Opened automatic(script_around(body));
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
           "  for i in range(24): values[i] = i\n  for i in range(24): values[i] *= i\n  values[0] = -1",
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
      {"  values[:] = sorted(dofs)", "'values' is used other than in a `for` loop"},
  };
  for (const auto& [body, reason] : cases) EXPECT_THAT(reason_if_equal(body), HasSubstr(reason));
  EXPECT_THAT(error_of([&] { Opened(script_around(cases[0].first), {.engine = "native"}).run(); }),
              HasSubstr("settings.py:10:1: error: the callback of the field 'u' needs CPython for each dof"));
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
