#include <algorithm>

#include "tests/runtime/emit/emitted.h"

namespace deckfn::testing {
namespace {

TEST(Mpi, GivesTheBitsOfOneRankOnTwoAndFour) {
  if (is_emulated) GTEST_SKIP() << "the MPI here is not native";
  const Scratch scratch;
  const std::string deck = "--FUNCT1\nFUNCTION sin(9*x)*exp(t)\n";
  scratch.write("root/a.dat", deck);
  scratch.write("others/empty", "");
  const std::string build = "mpicc '" + source_path("examples/cluster/profile.c") + "' -o ";
  output_of(scratch, build + "profile" + flags_for("deckfn") + " && " + build + "profile_rt" +
                         flags_for("deckfn_rt") + " && deckfn emit root/a.dat -o root/a.so --cpu native");
  // The other ranks run in a folder that has no such file.
  const auto profile = [&](int ranks, const std::string& program, const std::string& file) {
    const std::string call = scratch.path(program) + " " + file + " FUNCT1";
    const std::string others =
        " : -n " + std::to_string(ranks - 1) + " -wdir " + scratch.path("others") + " " + call;
    return output_of(scratch,
                     mpirun(1) + "-wdir " + scratch.path("root") + " " + call + (ranks > 1 ? others : ""));
  };
  const std::string alone = profile(1, "profile", "a.dat");
  ASSERT_EQ(std::ranges::count(alone, '\n'), 48);
  EXPECT_EQ(std::stod(alone.substr(alone.rfind(',') + 1)),
            Deck::of_text(deck, "a.dat").compile("FUNCT1", "x[], t").at({1, 0.5})[0]);
  EXPECT_EQ(profile(2, "profile", "a.dat"), alone);
  EXPECT_EQ(profile(4, "profile", "a.dat"), alone);
  EXPECT_EQ(profile(2, "profile_rt", "a.so"), alone);
}

TEST(Mpi, BringsAnErrorToEveryRank) {
  if (is_emulated) GTEST_SKIP() << "the MPI here is not native";
  const Scratch scratch;
  scratch.write("faulty.dat", faulty_deck);
  output_of(scratch, "mpicc '" + data_file("mpi_faults.c") + "' -o faults" + flags_for("deckfn") + " && " +
                         mpirun(4) + "./faults");
  const std::string told = read_file(scratch.path("rank0.txt"));
  EXPECT_THAT(told, AllOf(HasSubstr("[6, 0] error: rank 0 failed:\nerror: cannot read 'absent.dat'"),
                          HasSubstr("[2, 0] error: rank 0 failed:\nerror: all must name the same rank"),
                          HasSubstr("[2, 0] error: rank 2 failed:\nerror: the argument 'deck'"),
                          HasSubstr("[0, 2] \n[1, 2] error: rank 3 failed:\nfaulty.dat:4:")));
  for (const char* file : {"rank1.txt", "rank2.txt", "rank3.txt"})
    EXPECT_EQ(read_file(scratch.path(file)), told);
}

}  // namespace
}  // namespace deckfn::testing
