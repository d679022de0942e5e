#include <fcntl.h>
#include <gmock/gmock.h>
#include <malloc.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <future>
#include <latch>
#include <optional>

#include "tests/hosts/samples.h"
#include "tests/support/sanitizer.h"
#include "tests/support/scratch.h"

namespace deckfn::testing {
namespace {

constexpr std::size_t thread_count = 8;

/// Runs `work` on many threads, which start together.
template <class Work>
auto on_many_threads(const Work& work) {
  using Result = decltype(work(0));
  std::latch start(thread_count);
  std::vector<std::future<Result>> futures;
  for (std::size_t i = 0; i < thread_count; ++i) {
    futures.push_back(std::async(std::launch::async, [&, i] {
      start.arrive_and_wait();
      return work(i);
    }));
  }
  std::vector<Result> results;
  for (auto& future : futures) results.push_back(future.get());
  return results;
}

TEST(HostThreads, OpenCompileAndEvaluateFromTheFirstCallOn) {
  const auto work = [](std::size_t first) {
    std::vector<Transcript> values(samples().size());
    for (std::size_t i = 0; i < values.size(); ++i) {
      const std::size_t turn = (first + i) % values.size();
      values[turn] = batch_values(samples()[turn].compile());
    }
    return values;
  };
  const auto found = on_many_threads(work);
  EXPECT_THAT(found, ::testing::Each(work(0)));
}

TEST(HostThreads, ShareADeckAKernelAndACache) {
  const Scratch scratch;
  const Options options = make_options();
  ok(deckfn_options_set_cache(options.get(), scratch.path().c_str()));
  for (const Sample& sample : samples()) {
    const Deck deck = sample.open(options);
    const Kernel shared = sample.compile();
    const auto found = on_many_threads([&](std::size_t) {
      EXPECT_EQ(deck.describe(sample.function).status, DECKFN_OK);
      EXPECT_EQ(point_values(shared), batch_values(shared));
      return batch_values(deck.compile(sample.function, sample.inputs));
    });
    EXPECT_THAT(found, ::testing::Each(batch_values(shared))) << sample.file;
  }
}

TEST(HostThreads, EachKeepItsOwnLastError) {
  const Deck deck = samples()[0].open();
  std::latch all_failed(thread_count);
  const auto messages = on_many_threads([&](std::size_t i) {
    (void)error_of([&] { deck.describe("thread" + std::to_string(i)); });
    all_failed.arrive_and_wait();
    return std::string(deckfn_last_error());
  });
  for (std::size_t i = 0; i < thread_count; ++i)
    EXPECT_THAT(messages[i], ::testing::HasSubstr("'thread" + std::to_string(i)));
}

TEST(HostThreads, ACancelledOneEndsAfterItsCall) {
  const Scratch scratch;
  const std::string path = scratch.write("a.dat", "--FUNCT1\nFUNCTION sin(x)\n");
  const Options options = make_options();
  ok(deckfn_options_set_cache(options.get(), scratch.path().c_str()));
  bool has_finished = false;
  std::function<void()> work = [&] {
    pthread_cancel(pthread_self());
    const Deck image = Deck::of_text(emitted_bytes(Deck::open(path, options)), "a.so");
    has_finished =
        Deck::open(path, options).compile("FUNCT1", "x").at({1}) == image.compile("FUNCT1", "x").at({1});
  };
  const auto run = [](void* argument) -> void* {
    (*static_cast<std::function<void()>*>(argument))();
    pthread_testcancel();
    return nullptr;
  };
  pthread_t thread{};
  ASSERT_EQ(pthread_create(&thread, nullptr, run, &work), 0);
  void* result = nullptr;
  pthread_join(thread, &result);
  EXPECT_TRUE(has_finished);
  EXPECT_EQ(result, PTHREAD_CANCELED);  // NOLINT(performance-no-int-to-ptr)
}

std::ptrdiff_t entries_in(const char* folder) {
  return std::distance(std::filesystem::directory_iterator(folder), {});
}

struct Holdings {
  std::size_t heap_bytes = mallinfo2().uordblks + mallinfo2().hblkhd;
  std::ptrdiff_t mappings = std::ranges::count(read_file("/proc/self/maps"), '\n');
  std::ptrdiff_t descriptors = entries_in("/proc/self/fd");
};

/// A leak of one smallest block, or one mapping in a hundred cycles, fails this.
void expect_no_growth(std::size_t cycles, const std::function<void(std::size_t)>& cycle) {
  constexpr std::size_t smallest_block = 32;
  // A sanitizer keeps freed memory, and itself reports leaks at the end.
  if (is_sanitized || is_emulated) cycles /= 16;
  // The allocator's caches and the JIT's pool of names take some hundred cycles to fill.
  const std::size_t warm_up = cycles / 2;
  for (std::size_t i = 0; i < warm_up; ++i) cycle(i);
  const Holdings before;
  for (std::size_t i = 0; i < cycles; ++i) cycle(warm_up + i);
  const Holdings after;
  EXPECT_EQ(after.descriptors, before.descriptors);
  if (is_sanitized) return;
  EXPECT_LT(after.heap_bytes, before.heap_bytes + (cycles * smallest_block));
  EXPECT_LT(after.mappings, before.mappings + std::max(static_cast<std::ptrdiff_t>(cycles / 100), 1L));
}

TEST(HostCycles, OpeningAndFailingLeaveNothingBehind) {
  const Scratch scratch;
  for (const Sample& sample : samples()) {
    scratch.write(sample.file, sample.text);
    scratch.write("cut/" + sample.file, sample.text.substr(0, sample.text.size() - 8));
  }
  expect_no_growth(2048, [&](std::size_t i) {
    const Sample& sample = samples()[i % samples().size()];
    Deck::open(scratch.path(sample.file)).describe(sample.function);
    (void)error_of([&] { Deck::open(scratch.path("cut/" + sample.file)).describe(sample.function); });
  });
}

TEST(HostCycles, KernelsLeaveNothingBehind) {
  // To save time, seven of eight kernels are loaded from the cache.
  const Scratch scratch;
  const Options options = make_options();
  ok(deckfn_options_set_cache(options.get(), scratch.path().c_str()));
  expect_no_growth(1024, [&](std::size_t i) {
    const std::size_t value = i / 8;
    ASSERT_EQ(Kernel::of_expression(std::to_string(value), "", "f", options).at({}),
              Numbers{static_cast<double>(value)});
  });
}

TEST(HostCycles, EmittedFilesLeaveNothingBehind) {
  const Scratch scratch;
  const Sample& sample = samples()[1];
  const std::string path = scratch.write("image.so", emitted_bytes(sample.open()));
  expect_no_growth(1024, [&](std::size_t) {
    (void)point_values(Deck::open(path).compile(sample.function, sample.inputs));
  });
}

/// The status that waitpid gives for a child which exits with 0 if `work` returns true.
int status_of_child(const std::function<bool()>& work) {
  constexpr unsigned seconds_before_it_counts_as_hung = 120;
  std::fflush(nullptr);
  const pid_t child = fork();
  if (child == 0) {
    alarm(seconds_before_it_counts_as_hung);
    bool passed = false;
    (void)error_of([&] { passed = work(); });
    std::exit(passed ? 0 : 1);
  }
  int status = -1;
  waitpid(child, &status, 0);
  return status;
}

TEST(HostFork, BothProcessesGoOnWithOldAndNewKernels) {
  const Sample& sample = samples()[0];
  const Deck deck = sample.open();
  std::optional<Kernel> old = deck.compile(sample.function, sample.inputs);
  const Transcript expected = batch_values(*old);
  const auto go_on = [&] {
    const bool old_works = point_values(*old) == expected;
    old.reset();
    return old_works && batch_values(deck.compile(sample.function, sample.inputs)) == expected;
  };
  EXPECT_EQ(status_of_child(go_on), 0);
  EXPECT_TRUE(go_on());
}

TEST(HostFork, AChildEvaluatesInParallelThoughItsParentsThreadsAreGone) {
  const Kernel kernel = samples()[0].compile();
  const Transcript expected = parallel_values(kernel);
  EXPECT_EQ(status_of_child([&] { return parallel_values(kernel) == expected; }), 0);
  EXPECT_EQ(parallel_values(kernel), expected);
}

/// Runs `work` with a lower limit on a resource.
deckfn_status with_limit(int resource, rlim_t most, const std::function<deckfn_status()>& work) {
  rlimit usual{};
  getrlimit(resource, &usual);
  const rlimit lowered{most, usual.rlim_max};
  setrlimit(resource, &lowered);
  const deckfn_status status = work();
  setrlimit(resource, &usual);
  return status;
}

TEST(HostMemory, RunningOutFailsOneCompilationAndNoOther) {
  if (is_sanitized) GTEST_SKIP() << "a sanitizer ends a program that runs out of addresses";
  if (is_emulated) GTEST_SKIP() << "qemu ignores a limit on the addresses";
  std::string sum = "0";
  for (int i = 1; i <= 300; ++i) sum += "+fabs(x-" + std::to_string(i) + ")";
  deckfn_kernel* kernel = nullptr;
  const auto compile = [&] { return deckfn_compile_expression(sum.c_str(), "x[]", "f", nullptr, &kernel); };
  constexpr rlim_t step = 96 << 10;
  for (rlim_t room = 0; room < 40 * step; room += step) {
    const int status = status_of_child([&] {
      const rlim_t used = std::stoul(read_file("/proc/self/statm")) * static_cast<rlim_t>(getpagesize());
      const deckfn_status starved = with_limit(RLIMIT_AS, used + room, compile);
      const bool is_sound = starved == DECKFN_OK ? room > 0 && Kernel(kernel).at({0})[0] == 45150
                                                 : starved == DECKFN_ERROR_MEMORY && !kernel;
      if (!is_sound) std::fprintf(stderr, "status %d: %s\n", starved, deckfn_last_error());
      return is_sound && Kernel::of_expression(sum, "x[]").at({0})[0] == 45150;
    });
    ASSERT_EQ(status, 0) << room << " bytes to spare";
  }
}

TEST(HostOutput, AClosedPipeOrAFullDiskFailsTheCall) {
  const Scratch scratch;
  deckfn_image* image = nullptr;
  ok(deckfn_emit(Deck::of_text("--FUNCT1\nFUNCTION sin(x)\n", "a.dat").get(), nullptr, &image));
  const std::shared_ptr<void> owner(image, deckfn_image_free);
  EXPECT_EQ(deckfn_image_write(image, "/dev/full"), DECKFN_ERROR_FILE);
  const std::string path = scratch.path("a.so");
  const auto write_past_limit = [&] {
    return with_limit(RLIMIT_FSIZE, 100, [&] { return deckfn_image_write(image, path.c_str()); }) ==
           DECKFN_ERROR_FILE;
  };
  EXPECT_EQ(status_of_child(write_past_limit), 0);

  const auto write_to_reader_that_leaves = [&] {
    std::signal(SIGPIPE, SIG_DFL);
    std::array<int, 2> ends{};
    if (pipe(ends.data()) != 0 || fcntl(ends[1], F_SETPIPE_SZ, getpagesize()) < 0) return false;
    auto bytes_read = std::async(std::launch::async, [&] {
      char first = 0;
      return read(ends[0], &first, 1) + close(ends[0]);
    });
    const std::string write_end = "/proc/self/fd/" + std::to_string(ends[1]);
    return deckfn_image_write(image, write_end.c_str()) == DECKFN_ERROR_FILE && bytes_read.get() == 1;
  };
  ASSERT_GT(deckfn_image_size(image), getpagesize());
  EXPECT_EQ(status_of_child(write_to_reader_that_leaves), 0);
}

// By then the thread's own variables have been destroyed, and its team has ended.
TEST(HostExit, AnExitHandlerMayStillCompileEvaluateFailAndFree) {
  static std::optional<Kernel> kernel;
  static constexpr auto use = [] {
    return kernel->at({3}) == Numbers{6} &&
           !parallel_values(Kernel::of_expression("exp(x)", "x[]")).empty() &&
           error_of([] { kernel->at({3, 4}); }).starts_with("error: the kernel");
  };
  const int status = status_of_child([] {
    std::atexit([] {
      if (!use()) std::_Exit(1);
      kernel.reset();
    });
    kernel = Kernel::of_expression("2*x", "x");
    return use();
  });
  EXPECT_EQ(status, 0);
}

}  // namespace
}  // namespace deckfn::testing
