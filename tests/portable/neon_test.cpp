// Files that are emitted for AArch64, and run under qemu.
#include "tests/portable/corpus.h"

namespace deckfn::testing {
namespace {

class Neon : public Corpus {
 protected:
  void SetUp() override {
    if (!has_program(arm_compiler) || !has_program("qemu-aarch64"))
      GTEST_SKIP() << "this needs " << arm_compiler << " and qemu-aarch64";
  }

  void build(const std::string& host, const std::string& program) const {
    output_of(scratch, arm_compiler + (" -Wall -Werror -I." + host_source(host)) + "./a.so -o " + program);
  }
};

TEST_F(Neon, GivesTheBitsOfAvx2InEveryLayout) {
  output_of(scratch, "deckfn emit corpus.dfir --cpu neon -o a.so --header corpus.h");
  build("point_host.c", "point");
  build("batch_host.c", "batch");
  for (const char* host : {"./point", "./batch contiguous", "./batch interleaved", "./batch strided"})
    expect_interpreters_bits(on_arm + std::string(host), Libm::other);
  hold_third_input();
  expect_interpreters_bits(on_arm + std::string("./batch uniform"), Libm::other);
}

TEST_F(Neon, ServesTruchasAndGuardsTheModesWithEitherLinker) {
  scratch.write("sample.dat", sample_deck);
  for (const std::string linker : {"", "aarch64-linux-gnu-ld"}) {
    output_of(scratch, "DECKFN_LINKER=" + linker +
                           " deckfn emit sample.dat --cpu neon -o a.so --header deck.h --truchas t,x,y,z "
                           "--function FUNCT1 --function FUNCT2");
    build("truchas_host.c", "host");
    const CommandResult result = scratch.run(on_arm + std::string("./host"));
    EXPECT_EQ(result.out, "0x1.5555555555555p-2 0x1.5555555555555p-2 0x0.8p-1022, 4 9.5 -2.5, nan, 1\n");
    EXPECT_THAT(result.err, HasSubstr("FUNCT1 is not defined at"));
  }
}

TEST(NeonCode, ReadsInterleavedArraysAndShortTablesItsOwnWay) {
  const std::string code = Deck::of_text(sample_deck, "a.dat", make_options("neon")).dump("FUNCT1", "asm");
  EXPECT_THAT(code, AllOf(HasSubstr("\tld3\t"), HasSubstr("\tst3\t")));
  const Scratch scratch;
  scratch.write("a.inp", "&FUNCTION name='k' type='tabular' tabular_data=0,1, 1,3, 2,4, 5,0 /\n");
  EXPECT_THAT(output_of(scratch, "deckfn dump a.inp k --stage asm --cpu neon"), HasSubstr("\ttbl\t"));
}

TEST(OtherArchitecture, IsDescribedButNeverRun) {
  constexpr bool on_x86 = !is_arm;
  const std::string other = on_x86 ? "neon" : "avx2";
  const Scratch scratch;
  scratch.write("a.dat", sample_deck);
  EXPECT_THAT(output_of(scratch, "deckfn emit a.dat -o a.so --function FUNCT2 --cpu " + other +
                                     " && deckfn list a.so"),
              HasSubstr("FUNCT2"));
  EXPECT_THAT(
      message_of(scratch, "deckfn eval a.so FUNCT2 --at x=1"),
      HasSubstr(on_x86 ? "a.so: error: the file was emitted for AArch64, but this machine is x86-64"
                       : "a.so: error: the file was emitted for x86-64, but this machine is AArch64"));
  for (const char* engine : {"jit", "tape"}) {
    EXPECT_THAT(error_of([&] { Kernel::of_expression("x", "x", "f", make_options(other.c_str(), engine)); }),
                HasSubstr("this CPU cannot run " + other));
  }
  EXPECT_THAT(message_of(scratch, "deckfn emit a.dat -o a.so --cpu avx2,neon", 2),
              HasSubstr("one kind of processor"));
}

}  // namespace
}  // namespace deckfn::testing
