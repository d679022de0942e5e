// The threads of deckfn_eval_parallel, and the host's own.
#include <sched.h>
#include <sys/mman.h>

#include <filesystem>
#include <future>
#include <sstream>

#include "tests/hosts/programs.h"
#include "tests/support/handles.h"

namespace deckfn::testing {
namespace {

constexpr std::size_t many_points = 1 << 20;

std::vector<std::string> thread_folders() {
  std::vector<std::string> folders;
  for (const auto& entry : std::filesystem::directory_iterator("/proc/self/task"))
    folders.push_back(entry.path());
  return folders;
}

/// Into pages that nobody has touched yet.
void evaluate_many(const Kernel& kernel, int threads) {
  const double x = 0.5;
  void* pages =
      mmap(nullptr, many_points * sizeof x, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  madvise(pages, many_points * sizeof x, MADV_NOHUGEPAGE);
  const deckfn_input input{&x, 0};
  const deckfn_output output{static_cast<double*>(pages), 1};
  ok(deckfn_eval_parallel(kernel.get(), many_points, &input, 1, &output, 1, threads));
  EXPECT_EQ(output.data[many_points - 1], 1.5);
  munmap(pages, many_points * sizeof x);
}

/// How many threads a new calling thread gains by such a call.
std::size_t threads_started(const Kernel& kernel, int threads) {
  const auto call = [&] {
    const std::vector<std::string> before = thread_folders();
    evaluate_many(kernel, threads);
    return std::ranges::count_if(thread_folders(), [&](const std::string& folder) {
      return std::ranges::find(before, folder) == before.end();
    });
  };
  return static_cast<std::size_t>(std::async(std::launch::async, call).get());
}

/// Of the threads that deckfn has named as its workers.
std::vector<long> page_faults_of_workers() {
  std::vector<long> faults;
  for (const std::string& folder : thread_folders()) {
    std::istringstream status;
    (void)error_of([&] { status.str(read_file(folder + "/stat")); });
    const std::vector<std::string> fields(std::istream_iterator<std::string>(status), {});
    if (fields.size() > 9 && fields[1] == "(deckfn)") faults.push_back(std::stol(fields[9]));
  }
  return faults;
}

int core_count() {
  cpu_set_t cores;
  sched_getaffinity(0, sizeof cores, &cores);
  return CPU_COUNT(&cores);
}

TEST(HostTeam, HasTheSizeThatTheCallOrTheEnvironmentAsksFor) {
  const Kernel kernel = Kernel::of_expression("x+1", "x[]");
  unsetenv("OMP_NUM_THREADS");
  EXPECT_EQ(threads_started(kernel, 0), std::min(core_count(), 128) - 1);
  setenv("OMP_NUM_THREADS", "3,2", 1);
  EXPECT_EQ(threads_started(kernel, 0), 2);
  EXPECT_EQ(threads_started(kernel, 4), 3);
  EXPECT_EQ(threads_started(kernel, 1), 0);
  setenv("OMP_THREAD_LIMIT", "2", 1);
  EXPECT_EQ(threads_started(kernel, 4), 1);
  unsetenv("OMP_NUM_THREADS");
  unsetenv("OMP_THREAD_LIMIT");
}

TEST(HostTeam, DoesPartOfTheWorkAndEndsWithItsCaller) {
  const Kernel kernel = Kernel::of_expression("x+1", "x[]");
  const std::size_t before = page_faults_of_workers().size();
  const auto until_a_worker_writes = [&] {
    // The caller takes a share itself if the worker is late.
    for (int call = 0; call < 1000; ++call) {
      evaluate_many(kernel, 2);
      const std::vector<long> faults = page_faults_of_workers();
      if (faults.size() > before && faults.back() >= 1000) return true;
    }
    return false;
  };
  EXPECT_TRUE(std::async(std::launch::async, until_a_worker_writes).get());
  // The system lists a thread for a moment after it has ended.
  for (int look = 0; look < 1000 && page_faults_of_workers().size() > before; ++look) usleep(1000);
  EXPECT_EQ(page_faults_of_workers().size(), before);
}

TEST(HostTeam, LeavesTheTeamOfEitherOpenMpAsItIs) {
  const Scratch scratch;
  const std::string run = "OMP_PROC_BIND=true ./host " + std::to_string(core_count());
  if (!is_sanitized) output_of(scratch, building("openmp", "cc -fopenmp") + run);
  if (!is_emulated) output_of(scratch, building("openmp", "clang-19 -fopenmp") + foreign_host() + run);
}

TEST(HostTeam, ServesAChildThatLoadsTheLibraryAfterItsParentUsedOpenMp) {
  if (is_sanitized || is_emulated) GTEST_SKIP() << "the child of a process with threads can start none here";
  output_of(Scratch(),
            building("forked_openmp", "cc -fopenmp") + "./host " + built_libraries + "libdeckfn.so");
}

TEST(HostTeam, TheCallerDoesTheWorkIfNoThreadStarts) {
  output_of(Scratch(), building("no_threads") + "./host");
}

TEST(HostTeam, EveryThreadHasItsStackBesideMuchThreadLocalData) {
  output_of(Scratch(), building("thread_local_data") + "./host");
}

}  // namespace
}  // namespace deckfn::testing
