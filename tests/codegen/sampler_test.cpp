// Samplers against deckfn_eval: the same bits and the same errors.
#include <gmock/gmock.h>

#include "tests/codegen/kernels.h"
#include "tests/ir/random_graph.h"

namespace deckfn::testing {
namespace {

/// Too many points for a core's caches, and enough for several threads.
constexpr std::size_t uncached_points = 70'001;

Numbers evenly(std::size_t count, double from, double to) {
  Numbers column(count);
  for (std::size_t i = 0; i < count; ++i)
    column[i] = from + ((to - from) * static_cast<double>(i) / static_cast<double>(count));
  return column;
}

/// A sampler of a kernel whose list is some varying names, and then `t`.
class Sampled {
 public:
  Sampled(const Kernel& kernel, std::vector<Numbers> points) : kernel_(kernel), points_(std::move(points)) {
    // The sampler's own copy of the points is all that it may use.
    std::vector<Numbers> spoilt = points_;
    std::vector<deckfn_input> inputs;
    for (const Numbers& column : spoilt) inputs.push_back({column.data(), 1});
    inputs.push_back({nullptr, 0});
    deckfn_sampler* made = nullptr;
    ok(deckfn_sampler_create(kernel.get(), points_[0].size(), inputs.data(), inputs.size(), &made));
    sampler_.reset(made, deckfn_sampler_free);
    for (Numbers& column : spoilt) std::ranges::fill(column, NAN);
  }

  /// The doubles that it keeps for each point.
  [[nodiscard]] std::size_t kept() const {
    return deckfn_sampler_bytes(sampler_.get()) / sizeof(double) / points_[0].size();
  }

  [[nodiscard]] std::vector<Numbers> at(double t, int threads = 1) const {
    std::vector results(deckfn_kernel_output_count(kernel_.get()), Numbers(points_[0].size()));
    std::vector<deckfn_output> outputs;
    for (Numbers& column : results) outputs.push_back({column.data(), 1});
    ok(threads == 1
           ? deckfn_sampler_eval(sampler_.get(), &t, 1, outputs.data(), outputs.size())
           : deckfn_sampler_eval_parallel(sampler_.get(), &t, 1, outputs.data(), outputs.size(), threads));
    return results;
  }

  /// Returns the error that both give.
  std::string expect_as_eval(double t, int threads = 1) const {
    std::vector<Numbers> columns = points_;
    columns.push_back({t});
    std::vector<Numbers> expected;
    std::vector<Numbers> found;
    const std::string error = error_of([&] { expected = kernel_.over(columns); });
    EXPECT_EQ(error_of([&] { found = at(t, threads); }), error);
    for (std::size_t k = 0; k < std::min(found.size(), expected.size()); ++k)
      EXPECT_TRUE(std::ranges::equal(found[k], expected[k], same_bits)) << "output " << k << " at t = " << t;
    return error;
  }

 private:
  Kernel kernel_;
  std::vector<Numbers> points_;
  std::shared_ptr<deckfn_sampler> sampler_;
};

std::size_t kept_for(const std::string& expression, std::size_t count) {
  const Kernel kernel =
      Kernel::of_expression(expression, "x[], y[], z[], t", "f", make_options("native", "tape"));
  const Sampled sampled(kernel, {evenly(count, 0, 1), evenly(count, 1, 3), evenly(count, -1, 1)});
  sampled.expect_as_eval(0.7);
  return sampled.kept();
}

/// A sum of `count` terms, each of which is `term` with its number in place of the K.
std::string sum_over(const std::string& term, int count) {
  std::string sum = "0";
  for (int k = 1; k <= count; ++k) {
    sum += '+';
    for (const char c : term) sum += c == 'K' ? std::to_string(k) : std::string(1, c);
  }
  return sum;
}

class Samplers : public OnEachCpu {};
DECKFN_ON_EACH_CPU(Samplers);

TEST_P(Samplers, GiveTheBitsOfEvalForRandomFunctions) {
  std::size_t cut = 0;
  for (unsigned seed = 0; seed < (engine() == "tape" ? 100U : 6U); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Dice dice(seed);
    std::vector points(2, Numbers(seed % 50 == 7 ? uncached_points : 203));
    for (Numbers& column : points) std::ranges::generate(column, [&] { return dice.number(); });
    const Sampled sampled(jit(random_function(seed, seed == 5 ? 300 : 28, 7), "x[], y[], t"), points);
    for (const double t : {0.3, dice.number()}) sampled.expect_as_eval(t, 1 + static_cast<int>(seed % 2));
    cut += sampled.kept() != 2 ? 1U : 0U;
  }
  EXPECT_GT(cut, 1U);
}

TEST_P(Samplers, ReportTheLowestFailingPointAndItsFirstCheckAsEvalDoes) {
  ir::Function function;
  const ir::Value x = function.add_input("x");
  const ir::Value y = function.add_input("y");
  const ir::Value t = function.add_input("t");
  function.add_output(sin(x) * cos(y) * t);
  function.require(sin(x) < 0.9, "x is too large");
  function.require(t < 10, "t is too late");
  const Sampled on_time(jit(function, "x[], y[], t"), {evenly(999, 0.1, 1), evenly(999, 2, 3)});
  EXPECT_EQ(on_time.kept(), 1U);
  EXPECT_THAT(on_time.expect_as_eval(11),
              ::testing::HasSubstr("too late; the point has x = 0.1, y = 2, t = 11"));
  EXPECT_EQ(on_time.expect_as_eval(9), "no error");

  function.require(x * t < 1, "the front has passed");
  const Kernel kernel = jit(function, "x[], y[], t");
  const Sampled inside(kernel, {evenly(uncached_points, 0, 1), evenly(uncached_points, 2, 3)});
  const Sampled outside(kernel, {evenly(uncached_points, 0, 1.5), evenly(uncached_points, 2, 3)});
  for (const int threads : {1, 3}) {
    EXPECT_THAT(inside.expect_as_eval(1.25, threads), ::testing::HasSubstr("the front has passed"));
    EXPECT_EQ(deckfn_last_error_index(), 56'001U);
    EXPECT_EQ(inside.expect_as_eval(0.5, threads), "no error");
    EXPECT_THAT(outside.expect_as_eval(0.5, threads), ::testing::HasSubstr("x is too large"));
    EXPECT_THAT(outside.expect_as_eval(2, threads), ::testing::HasSubstr("the front has passed"));
  }
}

TEST(Sampler, RequiresOnlyTheResultsToBeFinite) {
  const Options options = make_options("native", "tape");
  ok(deckfn_options_set_require_finite(options.get(), 1));
  const Kernel kernel = Kernel::of_expression("t/exp(1000*x) + log(2 - y*t)", "x[], y[], t", "f", options);
  const Sampled sampled(kernel, {evenly(100, 0, 1), evenly(100, 0, 1)});
  EXPECT_EQ(sampled.expect_as_eval(1), "no error");
  EXPECT_THAT(sampled.expect_as_eval(4),
              ::testing::HasSubstr("not finite; the point has x = 0.5, y = 0.5, t = 4"));
}

TEST(Sampler, KeepsOnlyWhatIsSlowerToComputeThanToRead) {
  for (const std::size_t count : {std::size_t{1000}, uncached_points}) {
    EXPECT_EQ(kept_for("-cos(pi*x)*sin(pi*y)*exp(-t)", count), 1U);
    EXPECT_EQ(kept_for("(x+y+z)*t", count), 1U);
    EXPECT_EQ(kept_for("sin(x)*sin(y)*sin(z)", count), 1U);
    // With two lanes, an addition takes as long as reading its result.
    if (runnable_cpus().size() == 1) continue;
    EXPECT_EQ(kept_for(sum_over("(sin(x)+K)*exp(-K*t)", 6), count), 1U) << "the sine, but not its six sums";
  }
  const std::string waves = sum_over("sin(K*x)*cos(K*t)", 40);
  EXPECT_EQ(kept_for(waves, 1000), 40U);
  EXPECT_EQ(kept_for(sum_over("sin(K*x+t)", 40), uncached_points), 1U) << "only x";
}

TEST(Sampler, KeepsLittleForBranchesThatAreSeldomTaken) {
  ir::Function function;
  function.name = "f";
  const ir::Value x = function.add_input("x");
  const ir::Value t = function.add_input("t");
  ir::Value chain = 0;
  for (int pass = 200; pass > 0; --pass) chain = select(t < pass, exp(-(x - pass) * (x - pass)) * t, chain);
  function.add_output(chain);
  const Deck deck = Deck::of_text(ir::to_text(function), "f.dfir", make_options("native", "tape"));
  const Sampled sampled(deck.compile("f", "x[], t"), {evenly(1000, 0, 200)});
  EXPECT_LT(sampled.kept(), 8U);
  for (const double time : {0.5, 2.5, 150.0}) sampled.expect_as_eval(time);
}

TEST(Sampler, KeepsItsBitsWhileAutoSwitchesAndInFastMode) {
  const Options options = make_options("native", "auto");
  ok(deckfn_options_set_fast(options.get(), 1));
  const Kernel kernel =
      Kernel::of_expression("3*tan(x)*t*sin(x*t + y^1.3)/7 + y", "x[], y[], t", "f, d(t)", options);
  const Sampled sampled(kernel, {evenly(uncached_points, 0, 1), evenly(uncached_points, 1, 2)});
  const std::vector<Numbers> on_the_tape = sampled.at(0.7);
  // Far more points than pay for compiling.
  for (int step = 0; step < 300; ++step) (void)sampled.at(0.01 * step, 2);
  EXPECT_TRUE(sampled.at(0.7) == on_the_tape);
  sampled.expect_as_eval(0.7);
}

TEST(Sampler, WorksOnAnEmittedKernel) {
  const Deck deck = Deck::of_text("--FUNCT1\nSYMBOLIC_FUNCTION_OF_SPACE_TIME sin(x)*y*exp(t)", "a.dat");
  deckfn_image* image = nullptr;
  ok(deckfn_emit(deck.get(), nullptr, &image));
  const std::string bytes(static_cast<const char*>(deckfn_image_data(image)), deckfn_image_size(image));
  deckfn_image_free(image);
  const std::vector points = {evenly(uncached_points, 0, 1), evenly(uncached_points, 1, 2)};
  const Sampled emitted(Deck::of_text(bytes, "a.so").compile("FUNCT1", "y[], x[], t"), points);
  emitted.expect_as_eval(0.3, 2);
  EXPECT_EQ(emitted.kept(), 2U);
  EXPECT_TRUE(emitted.at(0.4) == Sampled(deck.compile("FUNCT1", "y[], x[], t"), points).at(0.4));
}

TEST(Sampler, TakesAnyStridesAndOrderAndOutlivesItsKernel) {
  const Numbers xy = {1, 2, 3, 4, 5, 6};
  const double z = 9;
  const std::array<deckfn_input, 5> in = {{{}, {xy.data(), 2}, {&xy[5], -2}, {}, {&z, 0}}};
  deckfn_sampler* sampler = nullptr;
  ok(deckfn_sampler_create(Kernel::of_expression("a*(x*y + sqrt(z)) + t; x; t", "a, x[], y[], t, z[]").get(),
                           3, in.data(), 5, &sampler));
  Numbers f(9);
  const std::array<deckfn_output, 3> out = {{{f.data(), 3}, {&f[1], 3}, {&f[8], -3}}};
  ok(deckfn_sampler_eval(sampler, std::array{10.0, 0.5}.data(), 2, out.data(), 3));
  deckfn_sampler_free(sampler);
  EXPECT_EQ(f, (Numbers{90.5, 1, 0.5, 150.5, 3, 0.5, 130.5, 5, 0.5}));
}

}  // namespace
}  // namespace deckfn::testing
