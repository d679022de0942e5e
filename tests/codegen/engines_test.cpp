// What the engines must agree on beyond values, and what a cursor promises.
#include <gmock/gmock.h>
#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

#include <cfenv>

#include "ir/optimize.h"
#include "ir/rebuild.h"
#include "tests/codegen/kernels.h"
#include "tests/ir/random_graph.h"
#include "tests/support/scratch.h"

namespace deckfn::testing {
namespace {

using ::testing::HasSubstr;

class Engines : public OnEachCpu {
 protected:
  /// An external of the library that `source` makes. It has one argument.
  ir::External routine(const std::string& source, std::size_t results, double parameter = 0) {
    if (!built_) {
      scratch_.write("user.c", source);
      built_ = scratch_.run("cc -shared -fPIC user.c -o libuser.so -lm").exit_code == 0;
    }
    return {"library", "user", {scratch_.path("libuser.so"), "user", "stores"}, {parameter}, 1, results};
  }

 private:
  Scratch scratch_;
  bool built_ = false;
};
DECKFN_ON_EACH_CPU(Engines);

TEST_P(Engines, ReportTheLowestFailingPointAndItsFirstCheck) {
  ir::Function function;
  const ir::Value x = function.add_input("x");
  const ir::Value t = function.add_input("t");
  function.add_output(x * t);
  function.require(x < 5, "x is too large");
  function.require(t >= 0, "t is negative");
  function.require(x > -5 && x < 4, "x is out of range");
  const Kernel kernel = jit(function, "x[], t");
  const Cursor cursor(kernel);
  for (const std::size_t at : {0U, 1U, 7U, 8U, 255U, 256U, 700U}) {
    for (const auto& [value, message] : {std::pair(9.0, "too large"), {-9.0, "out of range"}}) {
      Numbers points(703, 1);
      points[at] = value;
      points[at + 2] = 9;
      const std::string error = error_of([&] { kernel.over({points, {1}}); });
      EXPECT_THAT(error, HasSubstr(message));
      EXPECT_EQ(deckfn_last_error_index(), at);
      EXPECT_EQ(error_of([&] { cursor.over({points, {1}}); }), error);
      EXPECT_THAT(error_of([&] { kernel.over({points, {-1}}); }),
                  HasSubstr(at == 0 && value > 0 ? "too large" : "t is negative"));
      EXPECT_EQ(deckfn_last_error_index(), 0);
    }
  }
  for (const Numbers& point : {Numbers{9, 1}, {1, -1}, {-9, 2}})
    EXPECT_EQ(error_of([&] { cursor.at(point); }), error_of([&] { kernel.at(point); }));
  EXPECT_EQ(cursor.at({3, 2}), Numbers{6});
}

TEST_P(Engines, RequireFiniteResultsAlike) {
  const Options finite = options();
  ok(deckfn_options_set_require_finite(finite.get(), 1));
  const Kernel kernel = Kernel::of_expression("t/x", "x[], t", "f", finite);
  const Cursor cursor(kernel);
  EXPECT_THAT(error_of([&] { cursor.over({{1, 2, 0, 0}, {1}}); }), HasSubstr("point 2"));
  EXPECT_THAT(error_of([&] { cursor.at({0, 1}); }), HasSubstr("not finite"));
  EXPECT_EQ(cursor.at({2, 1}), Numbers{0.5});
}

TEST_P(Engines, FunctionsOfOneShapeKeepTheirOwnNumbers) {
  for (unsigned seed = 300; seed < 306; ++seed) {
    const ir::Function original = random_function(seed, 24, 4);
    Dice dice(seed);
    std::vector<Kernel> alive;
    for (int copy = 0; copy < 3; ++copy) {
      const ir::Function function =
          ir::optimize(ir::rebuild(original,
                                   [&](ir::Graph& graph, ir::Node node, ir::NodeId) {
                                     if (node.op == ir::Op::constant)
                                       return graph.constant(dice.between(-4, 4));
                                     if (ir::info(node.op).kind == ir::OpKind::table) {
                                       ir::Table table = graph.table_of(node);
                                       for (double& entry : table) entry = (entry * 0.9) + (0.01 * copy);
                                       node.payload = graph.add_table(table);
                                     }
                                     return graph.make(node);
                                   }),
                       arithmetic());
      Numbers x(45);
      for (double& value : x) value = dice.between(-4, 4);
      expect_interpreters_bits(function, alive.emplace_back(jit(function, "x[], y, t")), {x, {0.3}, {-1.2}});
    }
  }
}

TEST_P(Engines, ACursorComputesWhatIsUniformOnceForEachChange) {
  ir::Function function;
  const ir::Value x = function.add_input("x");
  const std::array t = {function.add_input("t").in(function.graph)};
  const ir::External counter = routine(
      "void user(const double* v, const double* p, double* r) { static int calls; *r = ++calls; }", 1);
  function.add_output(x + ir::Value(function.graph, function.graph.call(counter, t)[0]));
  // The kernel is gone at once: the cursor keeps it alive.
  const Cursor cursor(jit(function, "x[], t"));
  EXPECT_EQ(cursor.at({10, 0}), Numbers{11});
  EXPECT_EQ(cursor.at({20, 0}), Numbers{21});
  EXPECT_EQ(cursor.over({{30, 40}, {0}})[0], (Numbers{31, 41}));
  EXPECT_EQ(cursor.at({10, -0.0}), Numbers{12});
  EXPECT_EQ(cursor.over({{30, 40}, {NAN}})[0], (Numbers{33, 43}));
  EXPECT_EQ(cursor.at({10, NAN}), Numbers{13});
}

#if defined(__x86_64__)
constexpr unsigned traps_all = 0x0000;
constexpr unsigned flushes_and_rounds_up = 0xDFC0;
constexpr unsigned usual_state = 0x1F80;
constexpr std::array<std::uint64_t, 5> host_states = {traps_all, usual_state, 0x1FA4, 0x5D20,
                                                      flushes_and_rounds_up};

void set_host_state(std::uint64_t state) { _mm_setcsr(static_cast<unsigned>(state)); }
std::uint64_t host_state() { return _mm_getcsr(); }
#else
/// FPCR above FPSR: no flag, some flags, rounding upwards, and flushing to zero with NaNs of one kind.
constexpr unsigned usual_state = 0;
constexpr std::array<std::uint64_t, 4> host_states = {usual_state, 0x92, 0x0040'0000'0000'0010,
                                                      0x0340'0000'0000'0000};

void set_host_state(std::uint64_t state) {
  asm volatile("msr fpcr, %0\n\tmsr fpsr, %1" : : "r"(state >> 32), "r"(state & 0xFF) : "memory");
}

std::uint64_t host_state() {
  std::uint64_t modes = 0;
  std::uint64_t flags = 0;
  asm volatile("mrs %0, fpcr\n\tmrs %1, fpsr" : "=r"(modes), "=r"(flags));
  return (modes << 32) | flags;
}
#endif

TEST_P(Engines, ACursorLeavesTheModesAndFlagsAsItFoundThem) {
  for (unsigned seed = 400; seed < 408; ++seed) {
    const Kernel kernel = jit(random_function(seed, 16, 4), "x[], y[], t");
    const Cursor cursor(kernel);
    Dice dice(seed);
    for (int i = 0; i < 60; ++i) {
      const Numbers point = {dice.number(), dice.number(), dice.number()};
      const Numbers expected = kernel.at(point);
      for (const std::uint64_t state : host_states) {
        set_host_state(state);
        const Numbers alone = cursor.at(point);
        const double in_batch = cursor.over({{point[0], 1}, {point[1], 1}, {point[2]}})[0][0];
        const std::uint64_t after = host_state();
        set_host_state(usual_state);
        ASSERT_EQ(after, state) << "seed " << seed;
        ASSERT_TRUE(std::ranges::equal(alone, expected, same_bits) && same_bits(in_batch, expected[0]))
            << "seed " << seed;
      }
    }
  }
}

TEST_P(Engines, ACursorHidesTheFlagsOfAUsersLibrary) {
  ir::Function function;
  const std::array x = {function.add_input("x").in(function.graph)};
  const ir::External external =
      routine("void user(const double* v, const double* p, double* r) { *r = 1.0L / *v; }", 1);
  function.outputs = function.graph.call(external, x);
  const Cursor cursor(jit(function, "x[]"));
  std::feclearexcept(FE_ALL_EXCEPT);
  const Numbers values = cursor.at({0});
  EXPECT_EQ(std::fetestexcept(FE_ALL_EXCEPT), 0);
  EXPECT_EQ(values, Numbers{INFINITY});
}

constexpr const char* many_results =
    "void user(const double* v, const double* p, double* r) { for (int k = 0; k < *p; ++k) r[k] = *v + k; }";

TEST_P(Engines, ACallWithTooManyResultsForVectors) {
  ir::Function function;
  const ir::NodeId x = function.add_input("x").in(function.graph);
  function.add_output(function.add_input("y"));
  ir::External external = routine(many_results, 2000, 2000);
  external.argument_count = 2;
  const std::vector<ir::NodeId> results = function.graph.call(external, std::array{x, function.outputs[0]});
  function.outputs = {results[0], results[1999]};
  EXPECT_EQ(jit(function, "x[], y[]").over({{1, 2, 3}, {0, 0, 0}}),
            (std::vector<Numbers>{{1, 2, 3}, {2000, 2001, 2002}}));
}

TEST_P(Engines, ManyCallsShareTheirRoomOnTheStack) {
  ir::Function function;
  ir::Value value = function.add_input("x");
  const ir::External external = routine(many_results, 1900, 1900);
  for (int call = 0; call < 100; ++call)
    value = {function.graph, function.graph.call(external, std::array{value.in(function.graph)})[1899]};
  function.add_output(value);
  EXPECT_EQ(jit(function, "x[]").over({{1, 2}})[0], (Numbers{189901, 189902}));
}

}  // namespace
}  // namespace deckfn::testing
