#include <fmt/core.h>
#include <gmock/gmock.h>
#include <pthread.h>

#include "tests/hosts/samples.h"
#include "tests/support/sanitizer.h"
#include "tests/support/text.h"

namespace deckfn::testing {
namespace {

/// Just within the limit on nesting, and far past it.
constexpr std::size_t deep = 190;
constexpr std::size_t too_deep = 50'000;

/// What `work` throws on a thread with a stack of 256 KB.
std::string error_on_small_stack(const std::function<void()>& work) {
  std::string error = "the thread did not run";
  std::function<void()> task = [&] { error = error_of(work); };
  const auto start = [](void* argument) -> void* {
    (*static_cast<std::function<void()>*>(argument))();
    return nullptr;
  };
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, small_stack_bytes);
  // A large frame must not jump the guard.
  pthread_attr_setguardsize(&attributes, std::size_t{4} << 20);
  pthread_t thread{};
  if (pthread_create(&thread, &attributes, start, &task) == 0) pthread_join(thread, nullptr);
  pthread_attr_destroy(&attributes);
  return error;
}

std::string nested(std::string_view open, std::string_view core, std::string_view close, std::size_t depth) {
  return repeated(open, depth) + std::string(core) + repeated(close, depth);
}

Sample in_4c(const std::string& expression) {
  return {"a.dat", "--FUNCT1\nSYMBOLIC_FUNCTION_OF_SPACE_TIME " + expression, "FUNCT1", "x[], t"};
}

Sample in_julia(const std::string& program) {
  return {"a.json5",
          "{functions: [{label: 'f', custom_julia: {return_type: 'scalar', julia_function: {function_name: "
          "'f', function_body: '" +
              program + "'}}}]}",
          "f", "x[], t"};
}

std::vector<Sample> nested_functions(std::size_t depth) {
  return {in_4c(nested("(", "x", "+t)", depth)),
          in_4c(nested("sin(", "x", ")", depth)),
          in_4c(nested("atan2(t,", "x", ")", depth)),
          in_julia("f(p, t) = " + nested("sin(", "p[1]", ")", depth / 4)),
          in_julia(fmt::format("g(x, n) = n == 0 ? x : x * g(x, n - 1); f(p, t) = g(p[1], {})", depth)),
          {"a.json5",
           "{other: " + nested("[{a:", "1", "}]", depth / 2) +
               ", functions: [{label: 'f', constant: {value: 1}}]}",
           "f", "x[], t"}};
}

/// No function has data of this depth, but the fault shows only once it has been parsed.
std::vector<Sample> nested_data(std::size_t depth) {
  const std::string lists = nested("[", "1", "]", depth);
  const std::string maps = nested(R"({"a": )", "1", "}", depth);
  std::string aliases = "FUNCT1:\n  - &a0 [1]\n";
  for (std::size_t i = 0; i < depth; ++i) aliases += fmt::format("  - &a{} [*a{}]\n", i + 1, i);
  return {{"a.yaml", "FUNCT1: " + lists, "FUNCT1", "x"},
          {"a.yaml", "FUNCT1:\n  " + repeated("- ", depth) + "1", "FUNCT1", "x"},
          {"a.yaml", "FUNCT1:\n  - " + nested("{<<: ", "{a: 1}", "}", depth), "FUNCT1", "x"},
          {"a.yaml", aliases, "FUNCT1", "x"},
          {"a.json", R"({"FUNCT1": [)" + maps + "]}", "FUNCT1", "x"},
          {"a.json5", "{functions: [{label: 'f', constant: " + maps + "}]}", "f", "x"},
          {"a.inp",
           "&TOOLPATH name = 'p', command_string = '" + lists +
               "' /\n&TOOLHEAD name = 'h', toolpath = 'p', laser_type = 'gaussian', laser_sigma = 1, "
               "laser_power = 1, laser_time_const = 0, laser_direction = 0, 0, 1 /\n"
               "&VFUNCTION name = 'f', type = 'toolhead-laser', toolhead = 'h' /\n",
           "f", "t, x, y, z"}};
}

void expect_the_same_on_a_small_stack(const Sample& sample) {
  SCOPED_TRACE(sample.text.substr(0, 200));
  std::optional<Kernel> kernel;
  Transcript batch;
  Transcript points;
  ASSERT_EQ(error_on_small_stack([&] {
              kernel = sample.compile();
              batch = batch_values(*kernel);
              points = point_values(*kernel);
            }),
            "no error");
  EXPECT_EQ(batch, batch_values(*kernel));
  EXPECT_EQ(points, batch);
}

TEST(HostStack, ServesEveryDialect) {
  Transcript found;
  ASSERT_EQ(error_on_small_stack([&] { found = exercise_all(); }), "no error");
  EXPECT_THAT(found, ::testing::ElementsAreArray(exercise_all()));
}

TEST(HostStack, ServesDeepFunctions) {
  for (const Sample& sample : nested_functions(deep)) expect_the_same_on_a_small_stack(sample);
}

TEST(HostStack, ServesLongFunctions) {
  // Each stage of these is one chain of dependent instructions, for LLVM's recursive passes to follow.
  expect_the_same_on_a_small_stack(in_4c("x" + repeated("*x+t", 1500)));
  expect_the_same_on_a_small_stack(
      in_julia("function f(p, t); s = t; for k in 1:700; s = p[1] > k ? s + 1 : -s; end; s; end"));
}

TEST(HostStack, ServesTheLargestFrameOfAKernel) {
  // At eight lanes, this is about as many values as a kernel keeps before it goes a point at a time.
  expect_the_same_on_a_small_stack(
      in_julia("function f(p, t); v = [p[1] + k for k in 1:1950]; s = t; "
               "for a in reverse(v); s = s / a; end; s; end"));
}

TEST(HostStack, RefusesDeeperInput) {
  std::vector<Sample> faulty = nested_functions(too_deep);
  for (const std::size_t depth : {deep, too_deep})
    std::ranges::copy(nested_data(depth), std::back_inserter(faulty));
  for (const Sample& sample : faulty) {
    const std::string error = error_on_small_stack([&] { (void)sample.compile(); });
    EXPECT_THAT(error, ::testing::ContainsRegex(":[0-9]+:[0-9]+: error: ")) << sample.text.substr(0, 200);
  }
}

}  // namespace
}  // namespace deckfn::testing
