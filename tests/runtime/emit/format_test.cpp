// Each data/formatN.image must open in every later release. Never write one again: add a file for a new
// format. They are `deckfn emit format1.dfir --derivative t --cpu baseline` of the release that brought the
// format.
#include <cmath>

#include "tests/runtime/emit/emitted.h"

namespace deckfn::testing {
namespace {

std::string first_format() { return read_file(data_file("format1.image")); }

std::string error_on_opening(const std::string& bytes) {
  return error_of([&] { Deck::of_text(bytes, "a.so"); });
}

class ReleasedFormat : public ::testing::TestWithParam<const char*> {
 protected:
  void SetUp() override {
    if (is_arm) GTEST_SKIP() << "the file is for x86-64";
  }
};
INSTANTIATE_TEST_SUITE_P(Versions, ReleasedFormat, ::testing::Values("format1.image", "format2.image"));

TEST_P(ReleasedFormat, StillOpens) {
  const Deck deck = Deck::of_text(read_file(data_file(GetParam())), "a.so");
  EXPECT_STREQ(deckfn_deck_dialect(deck.get()), "ir");
  const deckfn_function_info& info = deck.describe("wave");
  EXPECT_THAT(std::vector<std::string>(info.inputs, info.inputs + info.input_count),
              ::testing::ElementsAre("x", "t"));
  EXPECT_EQ(info.component_count, 2);
  EXPECT_STREQ(info.file, "format1.dfir");
  EXPECT_EQ(info.line, 2);

  EXPECT_EQ(deck.compile("wave", "x[], t").at({0.5, 2}), (Numbers{1, 40 + std::erf(0.5)}));
  const Kernel kernel = deck.compile("wave", "t[], x[]", "d(t), f.1");
  EXPECT_EQ(kernel.over({{0, 1, 2}, {3, 0, 0}}),
            (std::vector<Numbers>{{3, 0, 0}, {0, 0, 0}, {10 + std::erf(3), 20, 40}}));
  EXPECT_THAT(error_of([&] { kernel.over({{1}, {1, 1, 1, -2}}); }),
              AllOf(HasSubstr("wave.txt:3:4: error: wave: x is negative"), HasSubstr("point 3")));

  deckfn_point_function point = nullptr;
  const void* context = nullptr;
  ok(deckfn_kernel_point_function(kernel.get(), &point, &context));
  Numbers results(3);
  EXPECT_EQ(point(context, Numbers{1, 0}.data(), results.data()), DECKFN_OK);
  EXPECT_EQ(results, (Numbers{0, 0, 20}));
}

TEST_P(ReleasedFormat, StillBindsItsExternals) {
  const Scratch scratch;
  scratch.write("scale.c", "double scale(const double* v, const double* p) { return v[0] * p[0]; }");
  EXPECT_EQ(output_of(scratch, "cc -shared -fPIC scale.c -o libscale.so && deckfn eval '" +
                                   data_file(GetParam()) + "' outside --at x=1:2:2"),
            "x,f0\n1,3\n2,6\n");
}

TEST(EmittedFormat, AFileThatIsCutShortIsRefused) {
  const std::string bytes = first_format();
  for (std::size_t size = 0; size < bytes.size(); size += size < 100 || size + 100 > bytes.size() ? 1 : 37)
    ASSERT_THAT(error_on_opening(bytes.substr(0, size)), HasSubstr("a.so: error: the file is cut short"))
        << size;
}

TEST(EmittedFormat, AnyChangedByteIsRefused) {
  const std::string bytes = first_format();
  for (std::size_t at = 0; at < bytes.size(); at += at < 700 ? 1 : 23) {
    std::string changed = bytes;
    changed[at] = static_cast<char>(changed[at] ^ (1 << (at % 8)));
    ASSERT_THAT(error_on_opening(changed), HasSubstr("a.so: error: the file")) << at;
  }
  EXPECT_THAT(error_on_opening(bytes + '\0'), HasSubstr("checksum"));
}

TEST(EmittedFormat, ANewerOneIsRefused) {
  std::string bytes = first_format();
  bytes[bytes.find(std::string_view("deckfn\0\0\1\0\0\0", 12)) + 8] = 3;
  EXPECT_THAT(error_on_opening(bytes), AllOf(HasSubstr("newer format 3"), HasSubstr("update deckfn")));
}

TEST(EmittedFormat, AnotherLibraryIsRefusedWithoutBeingRun) {
  const Scratch scratch;
  scratch.write("other.c",
                "#include <stdio.h>\n__attribute__((constructor)) void run(void) { puts(\"ran\"); }");
  const CommandResult result =
      scratch.run("cc -shared -fPIC other.c -o other.so && deckfn eval other.so f --at x=1");
  EXPECT_EQ(result.exit_code, 1);
  EXPECT_EQ(result.out, "");
  EXPECT_THAT(result.err, HasSubstr("other.so: error: the file was not written by 'deckfn emit'"));
}

TEST(EmittedFormat, IsDescribedButNotLoadedWhereCodeIsForbidden) {
  const Options options = make_options();
  ok(deckfn_options_set_allow_code(options.get(), 0));
  const Deck deck =
      Deck::of_text(Emission{{"FUNCT3"}}.of(Deck::of_text(sample_deck, "a.dat")), "a.so", options);
  EXPECT_EQ(deck.describe("FUNCT3").runs_code, 1);
  deckfn_kernel* kernel = nullptr;
  EXPECT_EQ(deckfn_compile(deck.get(), "FUNCT3", "x, t", "f", &kernel), DECKFN_ERROR_FORBIDDEN);
  EXPECT_THAT(read_file("/proc/self/maps"), Not(HasSubstr("memfd:deckfn")));
}

}  // namespace
}  // namespace deckfn::testing
