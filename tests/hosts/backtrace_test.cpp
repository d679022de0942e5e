// What backtrace, gdb and perf see of a kernel.
#include <dlfcn.h>
#include <fmt/core.h>
#include <link.h>
#include <unistd.h>

#include <filesystem>
#include <sstream>

#include "tests/hosts/programs.h"
#include "tests/hosts/samples.h"

namespace deckfn::testing {
namespace {

using ::testing::ContainsRegex;

class HostBacktrace : public ::testing::Test {
 protected:
  void SetUp() override {
    scratch.write("a.dat", "--FUNCT1\nFUNCTION sin(3*x)+1\n");
    output_of(scratch, building("crash") + "deckfn emit a.dat -o a.so --cpu native");
  }

  Scratch scratch;
};

TEST_F(HostBacktrace, OfACrashReachesTheSolver) {
  EXPECT_THAT(output_of(scratch, "./host a.dat"), ContainsRegex(R"(\(solver_step\+.*\(main\+)"));
  EXPECT_THAT(output_of(scratch, "./host a.so"),
              ContainsRegex(R"(\(deckfn\.FUNCT1\.[a-z0-9.]*loops\+.*\(solver_step\+.*\(main\+)"));
}

TEST_F(HostBacktrace, InGdbNamesTheDecksFunction) {
  if (is_emulated || scratch.run("gdb -nx -batch -ex run --args /bin/sh -c '>ran' && ls ran").exit_code != 0)
    GTEST_SKIP() << "gdb cannot run a program here";
  const auto backtrace = [&](const std::string& setting, const std::string& file) {
    return output_of(
        scratch,
        setting + " gdb -nx -batch -iex 'set debuginfod enabled off' -ex run -ex bt --args ./host " + file);
  };
  const auto names_all = ContainsRegex(R"(#0 [^#]* deckfn\.FUNCT1[a-z0-9.]*\.loops .* solver_step .* main )");
  EXPECT_THAT(backtrace("", "a.dat"), names_all);
  EXPECT_THAT(backtrace("", "a.so"), names_all);
  // As the packages have it.
  output_of(scratch,
            fmt::format("{}/strip -o libdeckfn.so.0 {}libdeckfn.so", DECKFN_BINARY_DIR, built_libraries));
  EXPECT_THAT(backtrace("LD_LIBRARY_PATH=.", "a.dat"), names_all);
}

TEST_F(HostBacktrace, PerfGetsItsFilesOnlyOnRequest) {
  const auto map_of = [](const std::string& printed) {
    return fmt::format("/tmp/perf-{}.map", std::stoi(printed));
  };
  EXPECT_FALSE(std::filesystem::exists(map_of(output_of(scratch, "./host a.dat"))));

  const std::string printed = output_of(scratch, "DECKFN_PERF=1 ./host a.dat");
  std::istringstream map(read_file(map_of(printed)));
  std::filesystem::remove(map_of(printed));
  // The kernel's frame is the first that belongs to no file. Under qemu the signal's own comes before it.
  std::size_t frame = printed.find("\n[0x");
  if (is_emulated) frame = printed.find("\n[0x", frame + 1);
  const std::uint64_t crash = std::stoull(printed.substr(frame + 2), nullptr, 16);
  std::vector<std::string> covering;
  std::uint64_t start = 0;
  std::uint64_t size = 0;
  for (std::string name; map >> std::hex >> start >> size >> name;) {
    if (crash - start < size) covering.push_back(name);
  }
  EXPECT_THAT(covering, ::testing::ElementsAre("deckfn.FUNCT1.loops"));

  EXPECT_EQ(output_of(scratch, "TMPDIR=. ./host a.so >printed && ls | grep deckfn- || true"), "");
  output_of(
      scratch,
      "DECKFN_PERF=1 TMPDIR=. ./host a.so >printed && grep -q '/deckfn-' printed && cmp a.so deckfn-*/*");
}

TEST(HostProfiler, ReachesTheSolverFromEveryInstruction) {
  if (is_arm || is_sanitized)
    GTEST_SKIP() << "it steps by x86's trap flag, which a sanitizer's handlers do not survive";
  const Scratch scratch;
  std::string staged = "0";
  for (int k = 1; k <= 300; ++k) staged += fmt::format("+sin({}*x+1)*x", k);
  scratch.write("a.dat", "--FUNCT1\nFUNCTION sin(x)*exp(-x)+sqrt(x)\n--FUNCT2\nFUNCTION " + staged + "\n");
  const std::string steps =
      output_of(scratch, "deckfn emit a.dat --function FUNCT1 -o libe.so --header emitted.h --prefix e && " +
                             building("stepping", "cc -L. -Wl,-z,now,-rpath,. -Wl,--no-as-needed -le") +
                             "./host a.dat libe.so");
  EXPECT_GT(std::stol(steps), 10'000);
}

std::vector<std::string> paths_of_memory_files() {
  std::vector<std::string> paths;
  const auto add = [](dl_phdr_info* library, std::size_t /*size*/, void* found) {
    if (std::string_view(library->dlpi_name).starts_with("/proc/"))
      static_cast<std::vector<std::string>*>(found)->emplace_back(library->dlpi_name);
    return 0;
  };
  dl_iterate_phdr(add, &paths);
  return paths;
}

// A debugger opens each library by the path that the loader lists.
TEST(HostDebugger, FindsAnEmittedFileUnderItsPathAndNoPipe) {
  const std::string bytes = emitted_bytes(Deck::of_text("--FUNCT1\nFUNCTION 2*x\n", "a.dat"));
  std::vector<Kernel> kernels;
  for (int i = 0; i < 100; ++i) kernels.push_back(Deck::of_text(bytes, "a.so").compile("FUNCT1", "x"));
  EXPECT_EQ(kernels.back().at({4}), Numbers{8});
  std::array<int, 2> ends{};
  ASSERT_EQ(pipe(ends.data()), 0);
  const std::vector<std::string> paths = paths_of_memory_files();
  EXPECT_EQ(paths.size(), 64) << "it keeps no more descriptors than that";
  for (const std::string& path : paths) {
    ASSERT_TRUE(std::filesystem::is_regular_file(path)) << path;
    EXPECT_EQ(read_file(path), bytes);
  }

  // A host that takes such a number for itself keeps it.
  const int taken = std::stoi(paths[0].substr(paths[0].rfind('/') + 1));
  dup2(ends[0], taken);
  kernels.clear();
  for (const int descriptor : {taken, ends[0], ends[1]}) EXPECT_EQ(close(descriptor), 0);
  EXPECT_THAT(paths_of_memory_files(), ::testing::IsEmpty());
}

}  // namespace
}  // namespace deckfn::testing
