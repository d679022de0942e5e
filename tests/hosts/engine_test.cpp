// The switch from the tape to compiled code, and the sharing of that code.
#include <fmt/core.h>
#include <gmock/gmock.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <future>

#include "tests/hosts/samples.h"
#include "tests/support/sanitizer.h"
#include "tests/support/scratch.h"

namespace deckfn::testing {
namespace {

constexpr const char* wave = "sin(3*x-t)*exp(-t)+x^1.7";
/// Far more than compiling takes, by the estimate that makes the switch.
constexpr int calls_that_pay = 20'000;

Kernel on_engine(const char* engine, const std::string& expression = wave) {
  return Kernel::of_expression(expression, "x[], t", "f", make_options("native", engine));
}

std::string engine_of(const Kernel& kernel) { return deckfn_kernel_engine(kernel.get()); }

std::vector<Numbers> grid() {
  Numbers x(4096);
  for (std::size_t i = 0; i < x.size(); ++i) x[i] = 0.001 * static_cast<double>(i);
  return {x, {0.7}};
}

/// Whether the kernel gives the tape's values, up to and after its switch.
bool runs_until_compiled(const Kernel& kernel, const std::string& expression = wave) {
  const std::vector<Numbers> points = grid();
  const std::vector<Numbers> expected = on_engine("tape", expression).over(points);
  for (int call = 0; call < calls_that_pay && engine_of(kernel) == "tape"; ++call) {
    if (kernel.over(points) != expected) return false;
  }
  return kernel.over(points) == expected;
}

bool child_succeeds(const std::function<bool()>& work) {
  const pid_t child = fork();
  if (child == 0) {
    alarm(120);
    _exit(work() ? 0 : 1);
  }
  int status = 1;
  return waitpid(child, &status, 0) == child && status == 0;
}

std::ptrdiff_t mapping_count() { return std::ranges::count(read_file("/proc/self/maps"), '\n'); }

TEST(HostEngine, AutoStartsOnTheTapeAndCompilesOnceThatPays) {
  const Kernel kernel = on_engine("auto");
  kernel.over(grid());
  EXPECT_EQ(engine_of(kernel), "tape");
  EXPECT_TRUE(runs_until_compiled(kernel));
  EXPECT_EQ(engine_of(kernel), "jit");
  EXPECT_EQ(engine_of(on_engine("auto", "sin(5*x-t)*exp(-t)+x^1.7")), "jit") << "that code is loaded";
  EXPECT_EQ(engine_of(on_engine("auto", "sin(5*x-t)*exp(-t)+x^1.9")), "tape")
      << "an exponent is part of the shape";
  EXPECT_EQ(engine_of(on_engine("tape")), "tape");
}

TEST(HostEngine, AutoCompilesAtOnceForACacheOrThePointFunction) {
  deckfn_point_function point = nullptr;
  const void* context = nullptr;
  const Kernel kernel = on_engine("auto", "2*x+t");
  ok(deckfn_kernel_point_function(kernel.get(), &point, &context));
  double value = 0;
  EXPECT_EQ(point(context, Numbers{3, 1}.data(), &value), DECKFN_OK);
  EXPECT_EQ(value, 7);
  EXPECT_EQ(deckfn_kernel_point_function(on_engine("tape").get(), &point, &context),
            DECKFN_ERROR_UNSUPPORTED);
  EXPECT_THAT(deckfn_last_error(), ::testing::HasSubstr("the tape engine has no point function"));

  const Scratch scratch;
  const Options options = make_options("native", "auto");
  ok(deckfn_options_set_cache(options.get(), scratch.path().c_str()));
  EXPECT_EQ(engine_of(Kernel::of_expression(wave, "x[], t", "f", options)), "jit");
}

TEST(HostEngine, ManyThreadsGoOnThroughTheSwitch) {
  const Kernel kernel = on_engine("auto");
  const Kernel taped = on_engine("tape");
  const auto with_a_cursor = [&] {
    const Cursor cursor(kernel);
    const Cursor reference(taped);
    for (int i = 0; i < 100'000; ++i) {
      const Numbers point = {1e-5 * i, i < 50'000 ? 1e-5 * i : 0.7};
      if (cursor.at(point) != reference.at(point)) return false;
    }
    const std::vector<Numbers> points = grid();
    const std::vector<Numbers> expected = reference.over(points);
    for (int call = 0; call < 500; ++call) {
      if (cursor.over(points) != expected) return false;
    }
    return true;
  };
  std::vector<std::future<bool>> threads;
  for (int i = 0; i < 4; ++i) {
    threads.push_back(std::async(std::launch::async, [&] { return runs_until_compiled(kernel); }));
    threads.push_back(std::async(std::launch::async, with_a_cursor));
  }
  for (auto& thread : threads) EXPECT_TRUE(thread.get());
  EXPECT_EQ(engine_of(kernel), "jit");
}

TEST(HostEngine, AForkWhileAnotherThreadCompilesLeavesAChildThatCanSwitch) {
  if (is_sanitized) GTEST_SKIP() << "a sanitizer's allocator does not survive a fork among threads";
  const Kernel kernel = on_engine("auto");
  std::atomic<bool> done = false;
  auto compiler = std::async(std::launch::async, [&] {
    for (int i = 0; !done; ++i) on_engine("jit", fmt::format("x^{}.3+t", 1 + (i % 7)));
  });
  for (int i = 0; i < 5; ++i) {
    usleep(7000);
    EXPECT_TRUE(child_succeeds([&] { return runs_until_compiled(kernel) && engine_of(kernel) == "jit"; }));
  }
  done = true;
  compiler.get();
  EXPECT_EQ(engine_of(kernel), "tape");
}

/// From here on this process cannot make memory executable, as under a strict security policy.
bool forbid_new_code() {
  std::array<sock_filter, 6> rules = {{BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, nr)),
                                       BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_mprotect, 0, 3),
                                       BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, args[2])),
                                       BPF_JUMP(BPF_JMP | BPF_JSET | BPF_K, PROT_EXEC, 0, 1),
                                       BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EACCES),
                                       BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW)}};
  const sock_fprog program{rules.size(), rules.data()};
  return prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
         prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) == 0;
}

bool is_told_of_other_ways() {
  deckfn_kernel* kernel = nullptr;
  return deckfn_compile_expression(wave, "x[], t", "f", make_options().get(), &kernel) ==
             DECKFN_ERROR_UNSUPPORTED &&
         std::string_view(deckfn_last_error()).find("engine tape or auto, or a file from 'deckfn emit'") !=
             std::string_view::npos;
}

TEST(HostEngine, TheTapeGoesOnIfCompilingFails) {
  if (!child_succeeds(forbid_new_code)) GTEST_SKIP() << "this system has no seccomp";
  EXPECT_TRUE(child_succeeds([] {
    forbid_new_code();
    const Kernel kernel = on_engine("auto");
    return runs_until_compiled(kernel) && engine_of(kernel) == "tape" && is_told_of_other_ways();
  }));
}

TEST(HostEngine, WhereWritableCodeIsForbiddenAnEmittedFileServes) {
  static constexpr auto forbid = [] { return prctl(65 /* PR_SET_MDWE */, 1, 0, 0, 0) == 0; };
  if (!child_succeeds(forbid)) GTEST_SKIP() << "this system has no PR_SET_MDWE";
  const Kernel earlier = on_engine("jit", "2*x+t");
  const std::string image = emitted_bytes(Deck::of_text("--FUNCT1\nFUNCTION 2*x\n", "a.dat"));
  EXPECT_TRUE(child_succeeds([&] {
    return forbid() && is_told_of_other_ways() && earlier.at({3, 1}) == Numbers{7} &&
           Deck::of_text(image, "a.so").compile("FUNCT1", "x").at({4}) == Numbers{8};
  }));
}

TEST(HostEngine, LiveKernelsDoNotUseUpTheMappings) {
  if (is_sanitized) GTEST_SKIP() << "a sanitizer has mappings of its own";
  std::vector<Kernel> kernels = {on_engine("jit", "x*2.5+t")};
  const std::ptrdiff_t before = mapping_count();
  for (int i = 0; i < 70'000; ++i) kernels.push_back(on_engine("jit", fmt::format("x*{}.5+t", i)));
  EXPECT_EQ(kernels.back().at({2, 1}), Numbers{140'000});

  // Other shapes, of which every second one is freed again.
  std::string sum = "x";
  for (std::size_t i = 0; i < 80; ++i) kernels[i] = on_engine("jit", sum += i % 3 == 0 ? "*x" : "+t");
  for (std::size_t i = 0; i < 80; i += 2) kernels[i] = kernels.back();
  EXPECT_LT(mapping_count(), before + 20);
  EXPECT_EQ(kernels[1].at({3, 1}), Numbers{10});
}

}  // namespace
}  // namespace deckfn::testing
