#include <csignal>

#include "tests/runtime/emit/emitted.h"

namespace deckfn::testing {
namespace {

class Cache : public ::testing::Test {
 protected:
  Cache() {
    scratch.write("sample.dat", sample_deck);
    ok(deckfn_options_set_cache(options.get(), scratch.path("cache/deep").c_str()));
  }

  [[nodiscard]] double value_of(const std::string& expression, const std::string& inputs = "x[]") const {
    return Kernel::of_expression(expression, inputs, "f", options).at({4})[0];
  }

  [[nodiscard]] int entry_count() const { return std::stoi(scratch.run("ls cache/deep | wc -l").out); }
  /// It changes whenever an entry is written, so it tells a hit from a miss.
  [[nodiscard]] std::string state() const { return output_of(scratch, "stat -c '%n %i %y' cache/deep/*"); }

  [[nodiscard]] std::string newest_entry() const {
    const std::string line = output_of(scratch, "ls -t cache/deep/* | head -1");
    return line.substr(0, line.size() - 1);
  }

  Scratch scratch;
  Options options = make_options();
  const std::string eval = " deckfn eval sample.dat FUNCT2 --at x=4";
  const std::string printed = "x,f0\n4,0.25\n";
};

TEST_F(Cache, IsOffUnlessAnOptionOrTheEnvironmentNamesAFolder) {
  EXPECT_EQ(output_of(scratch, "HOME=. XDG_CACHE_HOME=. DECKFN_CACHE=" + eval + " && DECKFN_CACHE=cache" +
                                   eval + " --cache '' && ls -A"),
            printed + printed + ".err\n.out\nsample.dat\n");
  EXPECT_EQ(output_of(scratch, "DECKFN_CACHE=cache/deep" + eval), printed);
  const std::string written = state();
  EXPECT_EQ(output_of(scratch, "DECKFN_CACHE=other" + eval + " --cache cache/deep && test ! -e other"),
            printed);
  EXPECT_EQ(state(), written);
}

TEST_F(Cache, HasAnEntryForEachShapeAndCpu) {
  EXPECT_EQ(value_of("x/2"), 2);
  const std::string written = state();
  EXPECT_EQ(value_of("y / 2", "y[]"), 2);
  EXPECT_EQ(value_of("x/8"), 0.5);
  EXPECT_EQ(state(), written);
  EXPECT_EQ(value_of("2/x"), 0.5);
  EXPECT_EQ(value_of("x/2", "x"), 2);
  int expected = 3;
  for (const std::string& cpu : runnable_cpus()) {
    ok(deckfn_options_set_cpu(options.get(), cpu.c_str()));
    EXPECT_EQ(value_of("x+2"), 6);
    EXPECT_EQ(entry_count(), ++expected);
  }
}

TEST_F(Cache, AnEditedTableGetsItsOwnValuesFromTheSameEntries) {
  for (const double last : {7, 9}) {
    const std::string text = "deckfn-ir 1\nfunction \"f\"\ninputs [ \"x\" ]\ntable @0 [ 1 " +
                             std::to_string(last) +
                             " ]\n%0 = input \"x\"\n%1 = lookup @0 %0\noutput %1\nend\n";
    const Kernel kernel = Deck::of_text(text, "a.dfir", options).compile("f", "x");
    EXPECT_EQ(kernel.at({1}), Numbers{last});
    deckfn_point_function point = nullptr;
    const void* context = nullptr;
    ok(deckfn_kernel_point_function(kernel.get(), &point, &context));
    double value = 1;
    point(context, &value, &value);
    EXPECT_EQ(value, last);
  }
  EXPECT_EQ(entry_count(), 2);
}

TEST_F(Cache, IsNotSharedBetweenBuilds) {
  output_of(scratch, eval + " --cache cache/deep");
  // Another build is this one with another id.
  std::string library = read_file(DECKFN_BINARY_DIR "/lib/libdeckfn.so");
  ++library.at(library.find(std::string_view("\3\0\0\0GNU\0", 8)) + 8);
  scratch.write("other.so", library);
  EXPECT_EQ(output_of(scratch, "LD_PRELOAD=./other.so" + eval + " --cache cache/deep"), printed);
  EXPECT_EQ(entry_count(), 2);
}

TEST_F(Cache, TakesACorruptEntryForAMissAndMendsIt) {
  EXPECT_EQ(value_of("x-1"), 3);
  const std::string another = read_file(scratch.path(newest_entry()));
  output_of(scratch, "rm cache/deep/*");
  EXPECT_EQ(value_of("x+2"), 6);
  const std::string name = newest_entry();
  const std::string whole = read_file(scratch.path(name));

  std::vector<std::string> corrupt = {"", whole.substr(0, 20), whole.substr(0, whole.size() - 1), whole + "x",
                                      another};
  for (const std::size_t at : {std::size_t{13}, std::size_t{20}, std::size_t{100}, whole.size() - 1})
    ++corrupt.emplace_back(whole)[at];
  for (const std::string& entry : corrupt) {
    scratch.write(name, entry);
    EXPECT_EQ(value_of("x+2"), 6);
    EXPECT_EQ(read_file(scratch.path(name)), whole);
  }
  for (const char* make : {"mkfifo ", "mkdir "}) {
    output_of(scratch, "rm " + name + " && " + make + name);
    EXPECT_EQ(value_of("x+2"), 6);
  }
}

TEST_F(Cache, SurvivesRacingWriters) {
  const std::string racer =
      "for round in 1 2; do" + eval + " --cache cache/deep; rm -f cache/deep/*; done &\n";
  std::string race;
  std::string expected;
  for (int i = 0; i < 4; ++i) {
    race += racer + eval + " --cache cache/deep &\n";
    expected += printed + printed + printed;
  }
  EXPECT_EQ(output_of(scratch, "{\n" + race + "wait; } 2>&1 | cat"), expected);
  EXPECT_EQ(output_of(scratch, eval + " --cache cache/deep && ls -A cache/deep | wc -l"), printed + "1\n");
}

TEST_F(Cache, SurvivesAKilledWriterAndAFullDisk) {
  const std::string cached = eval + " --cache cache/deep";
  output_of(scratch, "cc -shared -fPIC '" + data_file("failing_write.c") + "' -o failing_write.so");
  EXPECT_EQ(output_of(scratch, "LD_PRELOAD=./failing_write.so" + cached + " && ls -A cache/deep"), printed);
  // ThreadSanitizer writes a file of its own before the program starts.
  const std::string no_room = is_sanitized ? "(trap '' XFSZ; ulimit -f 0 &&" : "(ulimit -f 0 &&";
  EXPECT_EQ(output_of(scratch, no_room + cached + ") | cat && ls -A cache/deep"), printed);
  EXPECT_EQ(scratch.run("KILL=1 LD_PRELOAD=./failing_write.so" + cached).exit_code, 128 + SIGKILL);
  EXPECT_EQ(entry_count(), 0);
  EXPECT_EQ(output_of(scratch, cached), printed);
  EXPECT_EQ(entry_count(), 1);
}

TEST_F(Cache, SurvivesAFolderThatCannotBeWritten) {
  if (is_emulated) GTEST_SKIP() << "qemu itself would take the preloaded library";
  // Permissions do not bind root, so the command gives up that right over files.
  scratch.write(
      "user.c",
      "#include <sys/fsuid.h>\n__attribute__((constructor)) void become(void) { setfsuid(65534); }");
  output_of(scratch, "cc -shared -fPIC user.c -o user.so && mkdir -m 555 locked && chmod a+rX . sample.dat");
  for (const char* folder : {"locked", "locked/below", "sample.dat"})
    EXPECT_EQ(output_of(scratch, "LD_PRELOAD=./user.so" + eval + " 2>&1 --cache " + folder), printed);
  EXPECT_EQ(output_of(scratch, "ls -A locked"), "");
}

}  // namespace
}  // namespace deckfn::testing
